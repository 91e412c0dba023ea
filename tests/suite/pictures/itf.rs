//! The Informal Trace Format.

use serde_json::{Value, json};

use super::{HOSTILE_NAMES, gallery, hostile, livelock, random_loop, show, steps};

fn itf(trace: &Value) -> Value {
    serde_json::from_str(&show(trace, "itf")).unwrap()
}

#[test]
fn every_state_has_every_variable() {
    for trace in gallery() {
        let itf = itf(&trace);
        for (index, state) in itf["states"].as_array().unwrap().iter().enumerate() {
            assert_eq!(state["#meta"]["index"], index);
            let keys: Vec<&String> = state.as_object().unwrap().keys().skip(1).collect();
            assert_eq!(json!(keys), itf["vars"]);
            assert!(
                itf["#meta"]["varTypes"]
                    .as_object()
                    .unwrap()
                    .keys()
                    .eq(keys)
            );
        }
    }
}

#[test]
fn a_lasso_does_not_repeat_its_start() {
    let trace = livelock();
    let itf = itf(&trace);
    assert_eq!(itf["loop"], trace["loop"]);
    assert_eq!(itf["states"].as_array().unwrap().len(), steps(&trace));
}

#[test]
fn integers_are_big() {
    let trace = random_loop();
    assert_eq!(itf(&trace)["#meta"]["varTypes"]["x"], "Str -> Int");
    let value = trace["configurations"][0][1]["x"].to_string();
    assert_eq!(
        itf(&trace)["states"][0]["x"]["#map"][1],
        json!(["1", { "#bigint": value }])
    );
}

#[test]
fn names_are_keys_as_long_as_they_differ() {
    let mut trace = hostile();
    let key = |trace: &Value| itf(trace)["states"][0]["my_flag"]["#map"][4][0].take();
    assert_eq!(key(&trace), HOSTILE_NAMES[4]);
    trace["network"]["names"] = json!(vec!["twin"; 6]);
    assert_eq!(key(&trace), "4:twin");
}
