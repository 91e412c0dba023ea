//! Nothing that the user asks for, or that a file says, is dropped or replaced without a word.

use serde_json::{Value, json};

use crate::support::{Run, fault, run, run_on_spec, stabcheck, stabcheck_with_stdin};

fn on_fault(command: &str, file: &str, flags: &str) -> Run {
    let path = fault(file);
    stabcheck(
        &[command, &path]
            .into_iter()
            .chain(flags.split_whitespace())
            .collect::<Vec<_>>(),
    )
}

fn frozen_trace(flags: &str) -> Value {
    let flags = format!("--graph path:2 --property starts_up --json {flags}");
    on_fault("check", "frozen-params.stab", &flags).json()["traces"][0].take()
}

fn converges_from(trace: &Value, params: &[&str]) -> Run {
    let line = [
        "check",
        &fault("frozen-params.stab"),
        "--from",
        "-",
        "--property",
        "convergence",
    ];
    stabcheck_with_stdin(&[&line, params].concat(), &trace.to_string())
}

#[test]
fn a_param_of_a_trace_is_worked_out_anew_unless_the_user_set_it() {
    converges_from(&frozen_trace(""), &[]).exits_with(0);
    converges_from(&frozen_trace(""), &["--param", "Need=2"]).exits_with(1);
    converges_from(&frozen_trace("--param Goal=1"), &["--param", "Need=2"]).exits_with(0);
    let mut unlisted = frozen_trace("--param Need=2");
    assert_eq!(
        unlisted.as_object_mut().unwrap().remove("overridden"),
        Some(json!(["Need"]))
    );
    converges_from(&unlisted, &[]).exits_with(1);
    converges_from(&unlisted, &["--param", "Need=1"]).exits_with(0);
}

#[test]
fn what_a_trace_says_and_the_run_does_not_take_gets_a_note() {
    converges_from(&frozen_trace("--daemon central"), &[])
        .stderr_mentions("the trace has the central fair daemon");
    converges_from(&frozen_trace(""), &["--graph", "path:2"])
        .stderr_mentions("not its network or its params");
}

#[test]
fn a_weight_that_is_rounded_is_an_error_wherever_the_division_is() {
    const ROUNDED: &str = "a weight is a whole number, and `/` would round it down";
    let check = |declarations: &str, weight: &str, flags: &str| {
        let spec = format!("protocol slip shared x : 0..1 {declarations}
            rule stay: x == 0 -> x := random(0: {weight}, 1: 1) legitimate: all p in processes: p.x == 1");
        run_on_spec("check", &spec, flags)
    };
    on_fault("check", "hidden-division.stab", "--graph path:2")
        .exits_with(2)
        .stderr_mentions(ROUNDED);
    for (declarations, weight) in [
        ("", "1 / n"),
        ("param p = 1 / n", "p"),
        ("param p = 1 / n param q = 2 * p def w = q + 1", "w"),
        ("def twice(k) = 2 * k def w = twice(1 / n)", "w"),
        ("def w = sum q in neighbors: 1 / (q.degree + 1)", "w"),
        // It is 1 on both graphs, and exact only on the first.
        ("param p = n / 2", "p"),
    ] {
        check(declarations, weight, "--graph path:2 --graph path:3")
            .exits_with(2)
            .stderr_mentions(ROUNDED);
    }
    for (declarations, flags) in [
        ("def w = n / 2", ""),
        ("def w = if n / 3 == 0 then 1 else 2", ""),
        ("param w = 1 / n", "--param w=1"),
    ] {
        check(declarations, "w", &format!("--graph path:2 {flags}")).exits_with(0);
    }
}

#[test]
fn a_lemma_is_checked_on_what_the_start_can_reach() {
    let report = on_fault(
        "check",
        "dropped-lemma.stab",
        "--graph path:2 --from x=0 --json",
    )
    .exits_with(1);
    assert_eq!(report.graphs()[0]["results"]["stays"], "violated");
    let report = on_fault(
        "check",
        "dropped-lemma.stab",
        "--graph path:2 --from x=0,1 --json",
    )
    .exits_with(0);
    assert_eq!(report.graphs()[0]["results"]["stays"], "holds");
    let report = on_fault(
        "check",
        "dropped-lemma.stab",
        "--graph path:50 --from x=1 --json",
    )
    .exits_with(3);
    assert_eq!(report.graphs()[0]["results"]["stays"], "incomplete");
}

#[test]
fn arrows_that_no_instance_has_get_a_note() {
    for instances in ["given", "all"] {
        let line = [
            "check",
            &fault("sink.stab"),
            "--graph",
            &fault("cycle.dot"),
            "--instances",
            instances,
        ];
        stabcheck(&line).stderr_mentions("ignoring the arrows");
    }
}

#[test]
fn the_eventual_measures_hold_with_probability_1() {
    let report = on_fault("measure", "bad-draws.stab", "--graph path:3 --json").exits_with(0);
    assert_eq!(
        report.graphs()[0]["results"],
        json!({"eventual_stability": 0, "stable_processes": 3})
    );
}

#[test]
fn only_a_finished_run_says_that_a_rule_never_fires() {
    let spec = "protocol late shared x : 0..9 rule big: n > 20 and x == 1 -> x := 0 rule down: x > 0 -> x := x - 1
        legitimate: all p in processes: p.x == 0";
    let warns = |flags: &str| {
        run_on_spec("check", spec, flags)
            .stderr
            .contains("never fires")
    };
    assert!(warns("--up-to 3"));
    assert!(!warns("--up-to 3 --shard 0/2"));
    assert!(!warns(
        "--graph path:2 --graph ring:9 --graph ring:30 --no-reductions --timeout 0.2"
    ));
}

#[test]
fn flags_without_effect_get_a_word() {
    for (line, words) in [
        (
            "check dijkstra_k_state --graph ring:3 --param K=2 --param K=3",
            "only the last counts",
        ),
        (
            "check mis --graph ring:3 --graph path:2 --family trees",
            "leaves out 1 graph",
        ),
        (
            "check herman --graph ring:3 --from x=0 --instances all",
            "only the given one",
        ),
        ("check mis --nodes 1 --nodes 2", "selects none"),
        ("check mis --nodes 2 --graph-format gml", "has no effect"),
        (
            "check herman --graph ring:3 --from x=0 --family trees",
            "leaves out the network",
        ),
        ("check herman --graph ring:3 --from x=0;x=1", "given twice"),
        ("export mis --graph path:2 --to smv", "`bound "),
    ] {
        run(line).stderr_mentions(words);
    }
    assert!(
        run("check mis --nodes 2")
            .stdout
            .contains("Left to `stabcheck measure`: 3 bounds")
    );
}
