//! `stabcheck paper`.

use crate::support::run;

#[test]
fn only_closure_and_two_remarks_fail() {
    let report = run("paper --json").exits_with(1).json();
    let rows = report["rows"].as_array().unwrap();
    let text = |row: &serde_json::Value, field: &str| row[field].as_str().unwrap().to_owned();
    let failing = rows.iter().filter(|row| row["verdict"] != "holds");
    let failing: Vec<String> = failing
        .map(|row| {
            format!(
                "{} {} {}",
                text(row, "statement"),
                text(row, "verdict"),
                text(row, "tightest")
            )
        })
        .collect();
    assert_eq!(
        failing,
        [
            "Remark violated fails on path:5 (g6:DhC)",
            "Remark violated fails on path:5 (g6:DhC)",
            "Theorem 5 violated fails on path:2 (g6:A_)",
            "Theorem 7 violated fails on path:3 (g6:Bg)",
        ]
    );
    for label in (1..=9)
        .map(|number| format!("Lemma {number}"))
        .chain((1..=8).map(|number| format!("Theorem {number}")))
    {
        assert!(
            rows.iter().any(|row| row["statement"] == *label),
            "no row for {label}"
        );
    }
    let is_for_every_size =
        |row: &&serde_json::Value| text(row, "networks").starts_with("every size");
    let proved: Vec<String> = rows
        .iter()
        .filter(is_for_every_size)
        .map(|row| text(row, "statement"))
        .collect();
    assert_eq!(proved, ["Theorem 3", "Theorem 5", "Theorem 7"]);
    let lemma = rows
        .iter()
        .find(|row| row["statement"] == "Lemma 9")
        .unwrap();
    assert_eq!(lemma["tightest"], "complete:4 (g6:C~): 18, bound 18");
}
