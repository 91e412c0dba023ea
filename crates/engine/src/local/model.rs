//! One instance, compiled: a table for each process, wired to its neighbors.

use std::rc::Rc;

use stabcheck_spec::{Configuration, Domain, System, Value};

use super::{Layout, Leaf, State, Table, TableCache};
use crate::usage::Usage;
use crate::{Attempt, GaveUp, Limits, bits};

/// Which port numberings a model stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ports {
    Real,
    /// All at once: a scanning pointer may advance to any other neighbor.
    Any,
}

impl Ports {
    pub fn scanning(self, usage: &Usage) -> &[usize] {
        match self {
            Ports::Real => &[],
            Ports::Any => &usage.scanning,
        }
    }
}

pub struct Model<'a> {
    pub system: &'a System<'a>,
    pub tables: Vec<Rc<Table>>,
    /// `back[process][port]` is the port on which that neighbor has `process`.
    pub back: Vec<Vec<usize>>,
    /// The variables that advance to any other neighbor. Empty for a real numbering.
    pub scanning: &'a [usize],
}

impl<'a> Model<'a> {
    pub fn new(
        system: &'a System<'a>,
        usage: &'a Usage,
        ports: Ports,
        cache: &mut TableCache,
        limits: &Limits,
    ) -> Attempt<Self> {
        if system.instance.graph.max_degree() > bits::WIDTH {
            return Err(GaveUp::TooLarge(format!(
                "a process has more than {} neighbors",
                bits::WIDTH
            ))
            .into());
        }
        let wiring = &system.instance.ports;
        let port_of = |p: usize, q: usize| {
            wiring[q]
                .iter()
                .position(|&r| r == p)
                .expect("edges go both ways")
        };
        let tables = (0..wiring.len()).map(|p| cache.table(system, usage, p, ports, limits));
        Ok(Model {
            system,
            tables: tables.collect::<Attempt<_>>()?,
            back: (0..wiring.len())
                .map(|p| wiring[p].iter().map(|&q| port_of(p, q)).collect())
                .collect(),
            scanning: ports.scanning(usage),
        })
    }

    pub fn processes(&self) -> usize {
        self.tables.len()
    }

    pub fn neighbors(&self, process: usize) -> &'a [usize] {
        &self.system.instance.ports[process]
    }

    pub fn layout(&self, process: usize) -> &Layout {
        &self.tables[process].layout
    }

    /// The number of configurations, or `u128::MAX` if there are more.
    pub fn size(&self) -> u128 {
        self.tables.iter().fold(1, |size, table| {
            size.saturating_mul(table.layout.states.into())
        })
    }

    /// What `process` does in state `own` when each neighbor `q` is in state `others(q)`.
    pub fn leaf(&self, process: usize, own: State, others: impl Fn(usize) -> State) -> &Leaf {
        self.tables[process].lookup(own, |port, variable| {
            let q = self.neighbors(process)[port];
            self.layout(q).fields[variable].face_digit(others(q), self.back[process][port])
        })
    }

    #[inline]
    pub fn value(&self, process: usize, variable: usize, state: State) -> Value {
        let digit = self.layout(process).fields[variable].digit(state);
        self.system.domains[process][variable].value(digit as usize)
    }

    pub fn pack(&self, process: usize, values: &[Value]) -> State {
        let fields = self
            .layout(process)
            .fields
            .iter()
            .zip(&self.system.domains[process]);
        let digit = |domain: &Domain, value: Value| {
            domain.index_of(value).expect("the value is in its domain") as u32
        };
        fields
            .zip(values)
            .map(|((field, domain), &value)| field.stride * digit(domain, value))
            .sum()
    }

    pub fn pack_all(&self, configuration: &Configuration) -> Vec<State> {
        configuration
            .iter()
            .enumerate()
            .map(|(process, values)| self.pack(process, values))
            .collect()
    }

    pub fn values(&self, process: usize, state: State) -> Vec<Value> {
        (0..self.system.protocol.variables.len())
            .map(|variable| self.value(process, variable, state))
            .collect()
    }

    pub fn unpack(&self, states: &[State]) -> Configuration {
        states
            .iter()
            .enumerate()
            .map(|(process, &state)| self.values(process, state))
            .collect()
    }
}
