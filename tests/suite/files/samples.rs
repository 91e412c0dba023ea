//! The graph files of `tests/faults`, each of a kind that is easy to misread.

use serde_json::json;

use crate::support::{fault, run, stabcheck, stabcheck_with_stdin};

#[test]
fn the_report_says_how_each_file_was_read() {
    for (file, format, nodes, edges) in [
        ("hash-names.csv", "edgelist", 3, 3),
        ("grid-tuples.edgelist", "edgelist", 9, 12),
        ("k4-multiline.adjlist", "multiline-adjlist", 4, 6),
        ("id-first.csv", "edgelist", 4, 5),
        ("petersen-adjacency.txt", "adjlist", 10, 15),
        ("float-ids.csv", "edgelist", 3, 3),
        ("reopened.dot", "dot", 4, 5),
        ("comment.gr", "pace", 4, 3),
        ("ring.gml", "gml", 4, 4),
        ("ring.graphml", "graphml", 4, 4),
        ("ring.adjlist", "adjlist", 4, 4),
        ("house-of-graphs.lst", "adjlist", 3, 3),
        ("k4-metis.graph", "metis", 4, 6),
        ("nfd-name.csv", "edgelist", 6, 5),
    ] {
        let path = fault(file);
        let line = [
            "check",
            "mis_central",
            "--instances",
            "given",
            "--graph",
            &path,
        ];
        let report = stabcheck(&[&line[..], &["--json"]].concat())
            .exits_with(0)
            .json();
        assert_eq!(
            report["files"],
            json!([{"path": path, "format": format, "graphs": 1, "nodes": nodes, "edges": edges}])
        );
        assert_eq!(
            [&report["graphs"][0]["nodes"], &report["graphs"][0]["edges"]],
            [nodes, edges]
        );
        assert!(
            stabcheck(&line)
                .stdout
                .contains(&format!(": {nodes} nodes, {edges} edges."))
        );
    }
}

#[test]
fn an_isolated_node_is_not_lost() {
    stabcheck(&["graphs", "--graph", &fault("isolated-node.gr")])
        .exits_with(2)
        .stderr_mentions("not connected");
}

#[test]
fn the_flag_decides_between_two_readings() {
    let text = "0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1\n";
    let graphs =
        |flags: &[&str]| stabcheck_with_stdin(&[&["graphs", "--graph", "-"], flags].concat(), text);
    graphs(&[])
        .exits_with(2)
        .stderr_mentions(
            "an edge list (5 nodes, 5 edges), or an adjacency list (5 nodes, 10 edges)",
        )
        .stderr_mentions("--graph-format");
    assert_eq!(
        graphs(&["--graph-format", "edgelist"]).stdout,
        run("graphs --graph ring:5").stdout
    );
    assert_eq!(
        graphs(&["--graph-format", "adjlist"]).stdout,
        run("graphs --graph complete:5").stdout
    );
    graphs(&["--graph-format", "gml"]).exits_with(2);
}

#[test]
fn a_merged_report_still_says_how_its_file_was_read() {
    let folder = tempfile::tempdir().unwrap();
    let journal = folder.path().join("journal");
    let journal = journal.to_str().unwrap();
    let whole = stabcheck(&[
        "check",
        "mis",
        "--graph",
        &fault("ring.gml"),
        "--journal",
        journal,
    ])
    .exits_with(0);
    assert_eq!(stabcheck(&["merge", journal]).stdout, whole.stdout);
}
