//! Which methods decided the units of a graph, and what all of them cost. Only `--verbose` shows this.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use stabcheck_engine::Trial;

use crate::wording::{plural, show_count};

/// By the name of the method, and then by why it gave up, which is empty where it decided.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Methods(BTreeMap<String, BTreeMap<String, Spent>>);

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Spent {
    units: usize,
    work: u128,
}

impl Methods {
    /// Of one unit.
    pub fn of(trials: &[Trial]) -> Methods {
        let mut methods = Methods::default();
        for Trial {
            method,
            work,
            gave_up,
        } in trials
        {
            let reason = gave_up
                .as_ref()
                .map(ToString::to_string)
                .unwrap_or_default();
            methods.0.entry((*method).to_owned()).or_default().insert(
                reason,
                Spent {
                    units: 1,
                    work: *work,
                },
            );
        }
        methods
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn entries(&self) -> impl Iterator<Item = (&String, &String, Spent)> {
        self.0.iter().flat_map(|(method, ends)| {
            ends.iter()
                .map(move |(reason, spent)| (method, reason, *spent))
        })
    }

    pub fn add(&mut self, more: &Methods) {
        for (method, reason, more) in more.entries() {
            let own = self
                .0
                .entry(method.clone())
                .or_default()
                .entry(reason.clone())
                .or_default();
            *own = Spent {
                units: own.units + more.units,
                work: own.work.saturating_add(more.work),
            };
        }
    }
}

/// An indented line for each method, those that decided first.
impl fmt::Display for Methods {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut entries: Vec<_> = self.entries().collect();
        entries.sort_by_key(|(_, reason, _)| !reason.is_empty());
        entries
            .into_iter()
            .try_for_each(|(method, reason, Spent { units, work })| {
                let (units, work) = (plural(units, "unit"), show_count(&work));
                match &**reason {
                    "" => writeln!(out, "  {method} decided {units}, with work {work}"),
                    _ => writeln!(
                        out,
                        "  {method} passed on {units}, after work {work}: {reason}"
                    ),
                }
            })
    }
}
