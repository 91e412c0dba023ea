//! The witness of neighbor-completeness at one process: a shared state of its own, which the paper
//! calls alpha, and for each neighbor one that clashes with it.

use serde::{Deserialize, Serialize};
use stabcheck_spec::{System, Value};

use crate::values::{NamedState, write_value};

/// A shared state of a process, and for each neighbor one that cannot be legitimate beside it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alpha {
    pub process: usize,
    pub state: NamedState,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub against: Vec<Alpha>,
}

impl Alpha {
    /// Each process comes with the values of all its variables, of which the shared ones are kept.
    pub fn new(
        system: &System,
        (process, values): (usize, Vec<Value>),
        against: Vec<(usize, Vec<Value>)>,
    ) -> Alpha {
        let shared = system
            .protocol
            .variables
            .iter()
            .enumerate()
            .filter(|(_, variable)| variable.shared);
        Alpha {
            process,
            state: shared
                .map(|(place, variable)| {
                    (
                        variable.name.clone(),
                        write_value(system, process, place, values[place]),
                    )
                })
                .collect(),
            against: against
                .into_iter()
                .map(|other| Alpha::new(system, other, Vec::new()))
                .collect(),
        }
    }
}
