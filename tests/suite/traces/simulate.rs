use serde_json::json;

use super::replay;
use crate::support::{run, stabcheck, stabcheck_with_stdin};

#[test]
fn a_run_on_a_large_network_replays_under_every_daemon() {
    for daemon in ["distributed", "central", "locally_central", "synchronous"] {
        let trace = run(&format!(
            "simulate coloring --graph grid:6x6 --daemon {daemon} --steps 5000 --json"
        ))
        .exits_with(0)
        .json();
        assert!(trace["steps"].as_array().unwrap().len() > 1);
        assert!(
            replay(&trace)
                .exits_with(0)
                .stdout
                .contains("is legitimate")
        );
    }
}

#[test]
fn the_seed_decides_the_run() {
    let with = |seed: u64| {
        run(&format!(
            "simulate matching --graph ring:12 --seed {seed} --json"
        ))
        .exits_with(0)
        .stdout
    };
    assert_eq!(with(7), with(7));
    assert_ne!(with(7), with(8));
    assert!(with(7).contains("\"seed\": 7,"));
}

#[test]
fn a_given_start_and_a_limit() {
    let trace = stabcheck(&[
        "simulate",
        "dijkstra_k_state",
        "--graph",
        "ring:3",
        "--from",
        "x = 2, 0, 1",
        "--until",
        "never",
        "--steps",
        "9",
        "--json",
    ])
    .exits_with(0)
    .json();
    assert_eq!(
        trace["configurations"][0],
        json!([{"x": 2}, {"x": 0}, {"x": 1}])
    );
    assert_eq!(trace["steps"].as_array().unwrap().len(), 9);
}

#[test]
fn a_wrong_start_is_explained() {
    for (start, words) in [
        ("x=0,1", "has 2 values"),
        ("y=0", "`y` is no variable"),
        ("x=0,1,3", "`3` is outside the domain of `x` at process 2"),
        ("start.json", "is no file"),
    ] {
        run(&format!(
            "simulate dijkstra_k_state --graph ring:3 --from {start}"
        ))
        .exits_with(2)
        .stderr_mentions(words);
    }
}

#[test]
fn a_long_run_is_replayed_step_by_step_from_a_file_or_a_pipe() {
    let line = "simulate dijkstra_k_state --graph ring:1200 --until never --steps 1000";
    let summary = run(line).exits_with(0).stdout;
    assert!(summary.contains("not listed"), "{summary}");
    let (text, sentence) = (
        run(&format!("{line} --json")).stdout,
        summary.lines().last().unwrap(),
    );
    assert!(text.len() > 8 << 20 && sentence.starts_with("After 1000 steps"));
    assert!(
        stabcheck_with_stdin(&["replay", "-"], &text)
            .exits_with(0)
            .stdout
            .contains(sentence)
    );

    // Other tools indent, and put the steps before the spec.
    let mut trace: serde_json::Value = serde_json::from_str(&text).unwrap();
    trace.sort_all_objects();
    trace["steps"][700][0]["process"] = 1200.into();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{trace:#}")).unwrap();
    let path = file.path().to_str().unwrap();
    assert!(
        stabcheck(&["replay", path])
            .exits_with(1)
            .stdout
            .contains("step 700")
    );
    let again = stabcheck(&[
        "simulate",
        "dijkstra_k_state",
        "--from",
        path,
        "--steps",
        "0",
        "--json",
    ])
    .json();
    assert_eq!(again["configurations"][0], trace["configurations"][0]);
}

#[test]
fn a_run_without_a_trace_has_no_cap_on_its_steps() {
    let endless = "simulate herman --graph ring:3 --until never --steps";
    assert!(
        run(&format!("{endless} 400000"))
            .exits_with(0)
            .stdout
            .contains("After 400000 steps")
    );
    let stopped = run(&format!("{endless} 999999999999 --timeout 0.1 --json")).exits_with(3);
    stabcheck_with_stdin(&["replay", "-"], &stopped.stdout).exits_with(0);
}
