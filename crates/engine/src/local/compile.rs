//! Fills a table by running the plain evaluator on every local view. A rule that can fail does so
//! here, before any reduction has dropped a state.

use stabcheck_spec::{Action, Constant, Evaluator, NONE, Reader, System, Value};

use super::{Choice, Layout, Leaf, Probe, State, Table, TableBuilder};
use crate::{Attempt, Halt, Limits};

struct View<'a> {
    system: &'a System<'a>,
    layouts: &'a [Layout],
    process: usize,
    own: &'a [Value],
    probe: &'a mut Probe,
    /// The ports on which a variable or a constant was read.
    watches: u64,
}

impl View<'_> {
    /// A value that shows this face digit.
    fn value(&self, port: usize, variable: usize, digit: u32) -> Value {
        let ports = &self.system.instance.ports;
        let neighbor = ports[self.process][port];
        match self.layouts[port].fields[variable].first_port {
            None => self.system.domains[neighbor][variable].value(digit as usize),
            Some(first) if digit < first => NONE,
            Some(first) if digit == first => self.process as Value,
            Some(_) => {
                let other = ports[neighbor].iter().find(|&&other| other != self.process);
                *other.expect("only a pointer with two ports has this face") as Value
            }
        }
    }

    /// Notes a read of `neighbor`, and gives its port.
    fn watch(&mut self, neighbor: usize) -> usize {
        let port = self.system.instance.ports[self.process]
            .iter()
            .position(|&q| q == neighbor);
        let port = port.expect("rules read neighbors only");
        self.watches |= 1 << port;
        port
    }

    fn values_read(&self) -> Vec<(usize, usize, Value)> {
        let ports = &self.system.instance.ports[self.process];
        let own = self
            .own
            .iter()
            .enumerate()
            .map(|(variable, &value)| (self.process, variable, value));
        let read = self.probe.reads();
        own.chain(read.map(|(port, v, digit)| (ports[port], v, self.value(port, v, digit))))
            .collect()
    }
}

impl Reader for View<'_> {
    fn variable(&mut self, process: usize, variable: usize) -> Value {
        if process == self.process {
            return self.own[variable];
        }
        let port = self.watch(process);
        let digit = self.probe.read(port, variable);
        self.value(port, variable, digit)
    }

    fn constant(&mut self, process: usize, _: Constant) {
        if process != self.process {
            self.watch(process);
        }
    }
}

/// `scanning` lists the pointers that may advance to any other neighbor.
pub fn compile(
    system: &System,
    process: usize,
    scanning: &[usize],
    limits: &Limits,
) -> Attempt<Table> {
    let layout = Layout::new(system, process)?;
    let neighbors = system.instance.ports[process]
        .iter()
        .map(|&q| Layout::new(system, q));
    let layouts = neighbors.collect::<Attempt<Vec<_>>>()?;
    let mut builder = TableBuilder::new(layouts.iter().map(Layout::face_sizes).collect(), limits);
    let mut fires = vec![false; system.protocol.rules.len()];
    limits.announce("compiling the rules");
    limits.report(|activity| activity.begin_pass(layout.states.into()));
    for state in 0..layout.states {
        limits.report(|activity| activity.reach(state.into()));
        let fields = layout.fields.iter().zip(&system.domains[process]);
        let own: Vec<Value> = fields
            .map(|(f, domain)| domain.value(f.digit(state) as usize))
            .collect();
        builder.add_state(|probe| {
            let mut view = View {
                system,
                layouts: &layouts,
                process,
                own: &own,
                probe,
                watches: 0,
            };
            let actions = Evaluator::new(system, &mut view).actions(process);
            let actions =
                actions.map_err(|fault| Halt::Fault(fault.explain(system, &view.values_read())))?;
            let mut leaf = Leaf {
                choices: Vec::new(),
                forced: actions.len() <= 1,
                watches: view.watches,
            };
            for action in &actions {
                fires[action.rule] = true;
                for choice in choices(system, process, &layout, state, action, scanning) {
                    if !leaf.choices.contains(&choice) {
                        leaf.choices.push(choice);
                    }
                }
            }
            Ok(leaf)
        })?;
    }
    Ok(builder.finish(layout, fires))
}

fn choices(
    system: &System,
    process: usize,
    layout: &Layout,
    state: State,
    action: &Action,
    scanning: &[usize],
) -> Vec<Choice> {
    let mut advances = 0;
    let mut alternatives = vec![vec![(state, 1)]];
    for update in &action.updates {
        let field = layout.fields[update.variable];
        let set = |outcomes: &[(State, u64)], draws: &[(u32, u64)]| -> Vec<(State, u64)> {
            let each = |&(state, weight): &(State, u64)| {
                draws
                    .iter()
                    .map(move |&(digit, factor)| (field.with_digit(state, digit), weight * factor))
            };
            outcomes.iter().flat_map(each).collect()
        };
        let pointer = scanning
            .iter()
            .position(|&variable| variable == update.variable);
        alternatives = match (pointer, field.first_port) {
            (Some(pointer), Some(first)) if field.size - first > 1 => {
                advances |= 1 << pointer;
                let others = || (first..field.size).filter(|&digit| digit != field.digit(state));
                let each = |outcomes| others().map(move |digit| (outcomes, digit));
                let pairs = alternatives.iter().flat_map(each);
                pairs
                    .map(|(outcomes, digit): (&Vec<_>, _)| set(outcomes, &[(digit, 1)]))
                    .collect()
            }
            _ => {
                let domain = &system.domains[process][update.variable];
                let digit = |value| {
                    domain
                        .index_of(value)
                        .expect("the evaluator checks domains") as u32
                };
                let draws: Vec<_> = update
                    .draws
                    .iter()
                    .map(|&(value, weight)| (digit(value), weight))
                    .collect();
                alternatives
                    .iter()
                    .map(|outcomes| set(outcomes, &draws))
                    .collect()
            }
        };
    }
    let choice = |outcomes: Vec<(State, u64)>| Choice {
        loud: outcomes
            .iter()
            .any(|&(next, _)| layout.shared(next) != layout.shared(state)),
        outcomes,
        advances,
    };
    alternatives.into_iter().map(choice).collect()
}
