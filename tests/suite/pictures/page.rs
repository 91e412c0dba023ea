//! The web page, in a browser.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::browser::Browser;
use super::{HOSTILE_NAMES, hostile, livelock, show, simulation, steps};

#[track_caller]
fn assert_at(page: &mut Browser, index: usize) {
    let position = page.text("position");
    assert!(
        position.starts_with(&format!("Configuration {index} ")),
        "{position}, not {index}"
    );
    assert_eq!(page.evaluate("slider.valueAsNumber"), index);
}

#[track_caller]
fn assert_highlights(page: &mut Browser, step: &Value) {
    let fired: BTreeSet<&str> = step
        .as_array()
        .unwrap()
        .iter()
        .map(|each| each["rule"].as_str().unwrap())
        .collect();
    let highlighted = page.evaluate(r"[...document.querySelectorAll('.fired')].map(rule => rule.textContent.match(/^rule (\w+)/)[1]).sort()");
    assert_eq!(highlighted, json!(fired));
}

#[test]
fn keys_step_through_a_loop_and_around_it() {
    let trace = livelock();
    let Some(mut page) = Browser::open(&show(&trace, "html"), "") else {
        return;
    };
    page.press("ArrowLeft");
    for index in 0..steps(&trace) {
        assert_at(&mut page, index);
        assert_highlights(&mut page, &trace["steps"][index]);
        let before = page.evaluate("panel.innerHTML");
        page.press("ArrowRight");
        assert_ne!(page.evaluate("panel.innerHTML"), before);
    }
    let start = trace["loop"].as_u64().unwrap() as usize;
    assert!(
        page.text("looping")
            .contains(&format!("equals configuration {start}"))
    );
    page.press("ArrowRight");
    assert_at(&mut page, start + 1);

    let background = |page: &mut Browser, scheme: &str| {
        page.call(
            "Emulation.setEmulatedMedia",
            json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] }),
        );
        page.evaluate("getComputedStyle(document.body).backgroundColor")
    };
    assert_ne!(
        background(&mut page, "light"),
        background(&mut page, "dark")
    );
}

#[test]
fn a_long_run_follows_links_the_slider_and_the_buttons() {
    let trace = simulation("coloring --graph grid:8x8 --until never --steps 1000");
    let html = show(&trace, "html");
    assert!(html.len() < 5_000_000, "{} bytes", html.len());
    let Some(mut page) = Browser::open(&html, "#3") else {
        return;
    };
    assert_at(&mut page, 3);
    page.click("slider", 0.5);
    let middle = page.evaluate("slider.valueAsNumber").as_u64().unwrap() as usize;
    assert!(middle.abs_diff(500) < 10, "{middle}");
    assert_at(&mut page, middle);
    assert_highlights(&mut page, &trace["steps"][middle]);
    for (key, index) in [
        ("ArrowRight", middle + 1),
        ("PageUp", middle - 9),
        ("End", 1000),
        ("ArrowRight", 1000),
        ("Home", 0),
    ] {
        page.press(key);
        assert_at(&mut page, index);
    }
    page.click("forward", 0.5);
    assert_eq!(page.evaluate("location.hash"), "#1");
    page.evaluate("location.hash = '#700'");
    page.wait_for("slider.valueAsNumber == 700");
}

#[test]
fn each_configuration_shows_its_own_values() {
    let trace =
        simulation("dijkstra_k_state --graph ring:7 --daemon central --until never --steps 12");
    let Some(mut page) = Browser::open(&show(&trace, "html"), "") else {
        return;
    };
    for (index, states) in trace["configurations"]
        .as_array()
        .unwrap()
        .iter()
        .enumerate()
    {
        let text = |(p, state): (usize, &Value)| {
            let has_changed = index > 0 && trace["configurations"][index - 1][p] != *state;
            format!("x={}{}", state["x"], if has_changed { "*" } else { "" })
        };
        let expected: Value = states
            .as_array()
            .unwrap()
            .iter()
            .enumerate()
            .map(text)
            .collect();
        assert_eq!(page.evaluate("[...panel.querySelectorAll('text')].map(label => label.textContent).filter(text => text[0] == 'x')"), expected);
        page.press("ArrowRight");
    }
}

#[test]
fn what_users_wrote_stays_text() {
    let trace = hostile();
    let Some(mut page) = Browser::open(&show(&trace, "html"), "#nonsense") else {
        return;
    };
    assert_at(&mut page, 0);
    assert_eq!(page.text("spec"), trace["spec"]);
    assert_eq!(
        page.evaluate("[document.title, document.scripts.length, document.images.length]"),
        json!(["under_score: a simulation", 2, 0])
    );
    let drawn = page.text("panel");
    assert!(
        HOSTILE_NAMES[..4].iter().all(|name| drawn.contains(name)),
        "{drawn}"
    );
    assert_highlights(&mut page, &trace["steps"][0]);
}
