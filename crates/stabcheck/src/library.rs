//! Finding a spec: in a file, or among the built-in ones.

use std::path::Path;

use stabcheck_spec::Protocol;
use stabcheck_sweep::error::{Error, Result, suggestion};
use stabcheck_sweep::files;
use stabcheck_sweep::job::compile;

/// The name and text of each file of `specs/`.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/specs.rs"));

pub fn built_in(name: &str) -> Result<&'static str> {
    let found = BUILT_IN.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| *text).ok_or_else(|| {
        let hint = suggestion(name, BUILT_IN.iter().map(|(known, _)| *known));
        let hint = if hint.is_empty() {
            "; `stabcheck specs` lists them".to_owned()
        } else {
            hint
        };
        Error::new(format!(
            "`{name}` is neither a file nor a built-in spec{hint}"
        ))
    })
}

/// The file at this path or, if there is none, the built-in spec of this name.
pub fn load(path_or_name: &str) -> Result<Protocol> {
    let path = Path::new(path_or_name);
    if !path.exists() || path.is_dir() {
        return compile(&format!("{path_or_name}.stab"), built_in(path_or_name)?);
    }
    compile(path_or_name, &files::read(path_or_name)?)
}
