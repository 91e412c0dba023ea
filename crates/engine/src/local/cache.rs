//! Shares a table among all processes, of any instance, whose rules cannot tell them apart.

use std::rc::Rc;

use stabcheck_spec::{Constant, Domain, Packing, System, Value};

use super::{Ports, Table, compile::compile};
use crate::hashing::HashMap;
use crate::usage::Usage;
use crate::{Attempt, Limits};

const CAPACITY_IN_BYTES: u64 = 32 << 20;

/// Serves one protocol.
#[derive(Default)]
pub struct TableCache {
    tables: HashMap<Vec<Value>, Rc<Table>>,
    bytes: u64,
}

impl TableCache {
    pub fn table(
        &mut self,
        system: &System,
        usage: &Usage,
        process: usize,
        ports: Ports,
        limits: &Limits,
    ) -> Attempt<Rc<Table>> {
        let key = situation(system, usage, process, ports);
        if let Some(table) = self.tables.get(&key) {
            return Ok(Rc::clone(table));
        }
        let table = Rc::new(compile(system, process, ports.scanning(usage), limits)?);
        if self.bytes > CAPACITY_IN_BYTES.min(limits.memory / 8) {
            *self = TableCache::default();
        }
        self.bytes += table.approximate_bytes() as u64;
        self.tables.insert(key, Rc::clone(&table));
        Ok(table)
    }
}

/// Everything but variables that the rules of `process` can read, in terms of its ports.
fn situation(system: &System, usage: &Usage, process: usize, ports: Ports) -> Vec<Value> {
    let instance = &system.instance;
    let neighbors = &instance.ports[process];
    let mut key = Vec::with_capacity(64);
    key.extend([ports as Value, neighbors.len() as Value]);
    key.extend(&system.params);
    key.extend(
        system
            .rounded_params
            .iter()
            .map(|rounded| Value::from(rounded.is_some())),
    );
    key.extend(
        usage
            .graph_constants
            .iter()
            .map(|&constant| system.graph_constant(constant)),
    );
    for &q in [process].iter().chain(neighbors) {
        for (index, variable) in system.protocol.variables.iter().enumerate() {
            if q != process && !variable.shared {
                continue;
            }
            match &system.domains[q][index] {
                Domain::Range(low, high) => key.extend([low, high]),
                Domain::List(_) => key.push((instance.ports[q].len() > 1).into()),
            }
            if let Some(packing) = system.packings.get(q, index) {
                describe(packing, process, &mut key);
            }
        }
        key.extend(
            instance
                .outgoing
                .as_ref()
                .map(|arcs| Value::from(arcs[process].contains(&q))),
        );
        for &constant in &usage.constants {
            let [own, other] = [process, q].map(|owner| system.process_constant(owner, constant));
            key.push(match constant {
                Constant::Color if usage.color_order_only => (other - own).signum(),
                Constant::Pred | Constant::Succ => {
                    2 * Value::from(own == q as Value) + Value::from(other == process as Value)
                }
                _ => other,
            });
        }
    }
    key
}

/// What the digits of a packed value mean to `reader`. Its own digit depends on the back port.
fn describe(packing: &Packing, reader: usize, key: &mut Vec<Value>) {
    for domain in [&packing.keys, &packing.entries] {
        key.push(domain.size() as Value);
        if let Domain::Range(low, _) = domain {
            key.push(*low);
        }
    }
    if let Domain::List(_) = packing.keys {
        let back_port = packing.keys.index_of(reader as Value);
        key.push(back_port.map_or(-1, |port| port as Value));
    }
}
