//! What crates.io would get.

use std::fs;
use std::path::Path;

#[test]
fn each_package_has_the_licence() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let licence = fs::read_to_string(root.join("LICENSE")).unwrap();
    let folders = fs::read_dir(root.join("crates"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for package in folders.filter(|folder| folder.join("Cargo.toml").exists()) {
        assert_eq!(
            fs::read_to_string(package.join("LICENSE")).ok().as_ref(),
            Some(&licence),
            "{package:?}"
        );
    }
}
