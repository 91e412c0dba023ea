//! Programs that some tests need, and that not every machine has.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

/// The program, if it is on the `PATH`. Otherwise the test should return: this says that it was
/// skipped, or fails it if `STABCHECK_REQUIRE_TOOLS` is set.
#[track_caller]
pub fn find_or_skip(program: &str) -> Option<PathBuf> {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path)
        .map(|folder| folder.join(&file))
        .find(|candidate| candidate.is_file());
    or_skip(found, &format!("`{program}` is not on the PATH"))
}

/// What `scripts/setup-peers.sh` has installed at this path below `target/peers`.
#[track_caller]
pub fn peer_or_skip(path: &str) -> Option<PathBuf> {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("target/peers")
        .join(path);
    or_skip(
        path.is_file().then_some(path),
        "scripts/setup-peers.sh has not been run",
    )
}

/// A Python with Storm, NetworkX and pandas.
#[track_caller]
pub fn python_or_skip() -> Option<PathBuf> {
    peer_or_skip("venv/bin/python")
}

#[track_caller]
fn or_skip(found: Option<PathBuf>, reason: &str) -> Option<PathBuf> {
    if found.is_none() {
        let is_required = env::var_os("STABCHECK_REQUIRE_TOOLS").is_some();
        assert!(!is_required, "STABCHECK_REQUIRE_TOOLS is set, and {reason}");
        let test = std::thread::current();
        let note = format!("skipped {}: {reason}\n", test.name().unwrap_or("a test"));
        // `cargo test` hides what `eprintln!` prints in a test that passes.
        io::stderr().write_all(note.as_bytes()).unwrap();
    }
    found
}

/// The standard output of a program that must succeed.
#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().expect("the program starts");
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{command:?} failed\n{stdout}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    stdout
}
