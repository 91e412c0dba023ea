//! Specs that are right on small networks and wrong on a larger one.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::prove;
use crate::support::{FOUR_PROPERTIES, run_on_spec};

fn specs_in(folder: &str) -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let files = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    let specs: Vec<_> = files
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect();
    assert!(specs.len() > 20);
    specs
}

/// The second line of each says at what degree, and on which graph, it fails.
#[test]
fn no_trap_for_every_size_is_proved() {
    specs_in("tests/traps/any_size")
        .par_iter()
        .for_each(|(path, text)| {
            let words: Vec<&str> = text.lines().nth(1).unwrap().split(' ').collect();
            let (degree, witness) = (words[2], words[5]);
            let small = run_on_spec(
                "check",
                text,
                &format!("--up-to 5 --max-degree {degree} --threads 1"),
            );
            assert_eq!(small.code, Some(0), "{path:?}\n{small}");
            let large = run_on_spec(
                "check",
                text,
                &format!("--graph {witness} --max-degree {degree} --threads 1"),
            );
            let is_fault = large.code == Some(2) && path.to_str().unwrap().contains("faulty");
            assert!(large.code == Some(1) || is_fault, "{path:?}\n{large}");
            let (proof, certificate) = prove(text, &format!("--max-degree {degree} --threads 1"));
            assert!(
                [large.code, Some(3)].contains(&proof.code),
                "{path:?}\n{proof}"
            );
            assert!(certificate.is_none(), "{path:?}");
        });
}

#[test]
fn what_is_proved_of_the_traps_for_reductions_holds() {
    specs_in("tests/traps").par_iter().for_each(|(path, text)| {
        let flags = format!("--max-degree 3 --property {FOUR_PROPERTIES} --threads 1");
        let Some(certificate) = prove(text, &flags).1 else {
            return;
        };
        let claims = certificate["claims"]
            .as_array()
            .unwrap()
            .iter()
            .map(|claim| claim.as_str().unwrap());
        let flags = flags.replace(FOUR_PROPERTIES, &claims.collect::<Vec<_>>().join(","));
        let sweep = run_on_spec("check", text, &format!("--up-to 4 --graph g6:DD[ {flags}"));
        assert_eq!(sweep.code, Some(0), "{path:?}\n{sweep}");
    });
}
