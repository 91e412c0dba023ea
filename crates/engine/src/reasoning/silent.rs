//! Silent configurations as a constraint problem.
//!
//! While no shared variable changes, each process sees the same of its neighbors and evolves on its
//! own. Every daemon can let it make each of its moves, so a configuration is silent exactly when
//! no process, run alone against its neighbors' shared values, can reach a choice that changes a
//! shared variable. That condition is local.
//!
//! The search prunes with necessary conditions, and accepts only by the exact one. When a model
//! stands for all port numberings, the exact one asks for *some* numbering, process by process:
//! whether a process stays silent depends on its own numbering alone. Letting a pointer advance to
//! any neighbor would be wrong here. That adds moves, so a configuration that is silent under a
//! real numbering might not be found.

use std::cell::OnceCell;

use super::cases::{CaseModel, Cases};
use super::move_graph::{MoveGraph, pointers};
use super::small_set::SmallSet;
use super::solver::{Domains, Open, Solver, lowest_states};
use crate::limits::Budget;
use crate::local::{Choice, Model, State, Table};
use crate::{Attempt, bits};

/// With each table, the states that may be silent against each face of each neighbor.
#[derive(Default)]
struct KeptQuietStates(OnceCell<Vec<Vec<SmallSet>>>);

#[derive(Clone)]
pub struct SilentConfiguration {
    pub states: Vec<State>,
    /// A numbering under which it is silent: each process's neighbors in port order.
    pub ports: Vec<Vec<usize>>,
}

/// The states from which the process has some endless quiet run while `port` shows `face`, in
/// which a pointer that advances forever visits every neighbor. A silent state has one.
fn maybe_silent(
    table: &Table,
    cases: &Cases,
    scanning: &[usize],
    port: usize,
    face: u32,
) -> SmallSet {
    let mut graph = MoveGraph::default();
    let mut edges = Vec::new();
    for own in cases.cases.chunk_by(|a, b| a.state == b.state) {
        let possible = own.iter().filter(|case| case.faces(port).contains(face));
        let quiet = possible
            .map(|case| &table.leaves[case.leaf])
            .filter(|leaf| !leaf.is_loud());
        graph.add_node(quiet.clone().any(|leaf| leaf.choices.is_empty()).into());
        for choice in quiet.flat_map(|leaf| &leaf.choices) {
            for &(next, _) in &choice.outcomes {
                graph.add_action(&[next], 1, choice.advances as u32, [0, 0]);
                edges.push((own[0].state, next));
            }
        }
    }
    let states = 0..table.layout.states;
    graph.decompose(1, &pointers(&table.layout, scanning, states.clone()));
    let mut found: SmallSet = states
        .filter(|&state| graph.component(state as usize).is_some())
        .collect();
    loop {
        let before = found;
        found |= edges
            .iter()
            .filter(|edge| before.contains(edge.1))
            .map(|edge| edge.0)
            .collect();
        if found == before {
            return found;
        }
    }
}

/// The states that `process` can reach alone from `start` against the faces of `states`, or `None`
/// if it can reach a loud choice. `follows` picks the choices that a numbering really has.
pub fn quiet_reach(
    model: &Model,
    process: usize,
    start: State,
    states: &[State],
    follows: impl Fn(State, &Choice) -> bool,
) -> Option<SmallSet> {
    let (mut reached, mut stack) = (SmallSet::only(start), vec![start]);
    while let Some(state) = stack.pop() {
        let leaf = model.leaf(process, state, |q| states[q]);
        if leaf.is_loud() {
            return None;
        }
        for &(next, _) in leaf
            .choices
            .iter()
            .filter(|choice| follows(state, choice))
            .flat_map(|c| &c.outcomes)
        {
            if !reached.contains(next) {
                reached.insert(next);
                stack.push(next);
            }
        }
    }
    Some(reached)
}

/// Steps to the next permutation in lexicographic order, if there is one.
fn next_permutation(items: &mut [usize]) -> bool {
    let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        return false;
    };
    let larger = items
        .iter()
        .rposition(|&item| item > items[pivot])
        .expect("one follows the pivot");
    items.swap(pivot, larger);
    items[pivot + 1..].reverse();
    true
}

pub(super) struct Silence<'a> {
    network: &'a CaseModel<'a>,
    /// `[process][port][face]`.
    maybe: Vec<&'a [Vec<SmallSet>]>,
    /// For each process, the ports that it must never read.
    pub unread: Vec<u64>,
}

impl<'a> Silence<'a> {
    pub fn new(network: &'a CaseModel<'a>) -> Self {
        let model = network.model;
        let of_process = |process: usize| {
            let (table, cases) = (&model.tables[process], network.cases[process]);
            let of_port = |(port, sizes): (usize, &Vec<u32>)| {
                (0..sizes.iter().product())
                    .map(|face| maybe_silent(table, cases, model.scanning, port, face))
                    .collect()
            };
            &table
                .annex
                .get::<KeptQuietStates>()
                .0
                .get_or_init(|| table.face_sizes.iter().enumerate().map(of_port).collect())[..]
        };
        Silence {
            network,
            maybe: (0..model.processes()).map(of_process).collect(),
            unread: vec![0; model.processes()],
        }
    }

    /// Removes states that cannot be silent, starting from the conditions of `queue`. Says whether
    /// any configuration is left.
    pub fn narrow(&self, domains: &mut Domains, mut queue: Vec<usize>) -> bool {
        let model = self.network.model;
        while let Some(process) = queue.pop() {
            let mut shrunk = Vec::new();
            self.revise(process, domains, &mut shrunk);
            for changed in shrunk {
                if domains[changed].is_empty() {
                    return false;
                }
                for &affected in model.neighbors(changed).iter().chain([&changed]) {
                    if affected != process && !queue.contains(&affected) {
                        queue.push(affected);
                    }
                }
            }
        }
        true
    }

    /// Like [`Self::narrow`], after the domain of `process` has shrunk.
    pub fn narrow_around(&self, domains: &mut Domains, process: usize) -> bool {
        self.narrow(
            domains,
            [self.network.model.neighbors(process), &[process]].concat(),
        )
    }

    /// The branches on an open variable that may hold a silent configuration.
    pub fn branches(
        &self,
        solver: &Solver,
        domains: &Domains,
        open: Open,
    ) -> impl Iterator<Item = Domains> {
        solver
            .branches(domains, open)
            .filter_map(move |mut branch| {
                self.narrow_around(&mut branch, open.process)
                    .then_some(branch)
            })
    }

    fn revise(&self, process: usize, domains: &mut Domains, shrunk: &mut Vec<usize>) {
        let (network, maybe) = (self.network, self.maybe[process]);
        let neighbors = network.model.neighbors(process);
        let mut own = domains[process];
        for (port, &q) in neighbors.iter().enumerate() {
            let mut supported = SmallSet::EMPTY;
            for (showing, &states) in network.showing(process, port).iter().zip(&maybe[port]) {
                if showing.meets(domains[q]) {
                    supported |= states;
                }
            }
            own &= supported;
        }
        let mut needed = None;
        if network.cases[process].reads_several {
            needed = Some(self.quiet_cases(process, &mut own, domains));
        }
        let mut keep = |process: usize, states: SmallSet| {
            if !domains[process].is_within(states) {
                domains[process] &= states;
                shrunk.push(process);
            }
        };
        keep(process, own);
        for (port, &q) in neighbors.iter().enumerate() {
            let mut supported = SmallSet::EMPTY;
            for (face, (&showing, states)) in network
                .showing(process, port)
                .iter()
                .zip(&maybe[port])
                .enumerate()
            {
                if states.meets(own)
                    && needed
                        .as_ref()
                        .is_none_or(|faces| faces[port].contains(face as u32))
                {
                    supported |= showing;
                }
            }
            keep(q, supported);
        }
    }

    /// Keeps in `own` the states with a quiet case that the neighbors can meet all together, and
    /// gives the faces that those cases allow on each port.
    fn quiet_cases(&self, process: usize, own: &mut SmallSet, domains: &Domains) -> Vec<SmallSet> {
        let (network, model) = (self.network, self.network.model);
        let shown = |(port, &q): (usize, &usize)| {
            let faces = network.showing(process, port).iter().zip(0..);
            faces
                .filter(|(showing, _)| showing.meets(domains[q]))
                .map(|(_, face)| face)
                .collect()
        };
        let shown: Vec<SmallSet> = model
            .neighbors(process)
            .iter()
            .enumerate()
            .map(shown)
            .collect();
        let (mut states, mut faces, mut unread) =
            (SmallSet::EMPTY, vec![SmallSet::EMPTY; shown.len()], 0);
        for case in network.cases[process]
            .cases
            .iter()
            .filter(|case| own.contains(case.state))
        {
            let is_met = case
                .needs
                .iter()
                .all(|&(port, faces)| faces.meets(shown[port]));
            if is_met && !model.tables[process].leaves[case.leaf].is_loud() {
                states.insert(case.state);
                case.needs
                    .iter()
                    .for_each(|&(port, needed)| faces[port] |= needed);
                unread |= case
                    .needs
                    .iter()
                    .fold(bits::first(shown.len()), |ports, need| {
                        ports & !(1 << need.0)
                    });
            }
        }
        *own = states;
        bits::ones(unread).for_each(|port| faces[port] = SmallSet::FULL);
        faces
    }

    /// A state of `candidates` and an order of the ports in which `process` is silent against the
    /// faces of `states`.
    fn silent_state(
        &self,
        process: usize,
        candidates: SmallSet,
        states: &[State],
        budget: &mut Budget,
    ) -> Attempt<Option<(State, Vec<usize>)>> {
        let model = self.network.model;
        let mut order: Vec<usize> = (0..model.neighbors(process).len()).collect();
        loop {
            budget.spend(candidates.len().into())?;
            let follows = |state: State, choice: &Choice| {
                bits::ones(choice.advances).all(|pointer| {
                    let field = model.layout(process).fields[model.scanning[pointer]];
                    let port =
                        |state| (field.digit(state) - field.first_port.unwrap_or(0)) as usize;
                    let place = order
                        .iter()
                        .position(|&at| at == port(state))
                        .expect("every port has a place");
                    order[(place + 1) % order.len()] == port(choice.outcomes[0].0)
                })
            };
            let ignores = |state: State| {
                model.leaf(process, state, |q| states[q]).watches & self.unread[process] == 0
            };
            let silent = candidates.iter().find(|&state| {
                quiet_reach(model, process, state, states, follows)
                    .is_some_and(|reached| reached.iter().all(ignores))
            });
            if let Some(state) = silent {
                return Ok(Some((state, order)));
            }
            if model.scanning.is_empty() || !next_permutation(&mut order[1..]) {
                return Ok(None);
            }
        }
    }

    /// A silent configuration within `domains`. Only shared variables are branched on: once they
    /// are fixed, each process finds its internal state alone.
    pub fn complete(
        &self,
        solver: &Solver,
        domains: Domains,
        budget: &mut Budget,
    ) -> Attempt<Option<SilentConfiguration>> {
        let model = self.network.model;
        let open_variable = |domains: &Domains, process: usize| {
            let lowest = domains[process].lowest();
            let fields = model
                .layout(process)
                .fields
                .iter()
                .zip(&self.network.cases[process].with_digit);
            let mut open = fields.map(|(field, classes)| {
                field.shared && !domains[process].is_within(classes[field.digit(lowest) as usize])
            });
            open.position(|is_open| is_open)
        };
        let mut stack = vec![domains];
        'branches: while let Some(domains) = stack.pop() {
            budget.spend(model.processes() as u128)?;
            let open: Vec<Option<usize>> = (0..model.processes())
                .map(|p| open_variable(&domains, p))
                .collect();
            let mut found = SilentConfiguration {
                states: lowest_states(&domains),
                ports: Vec::new(),
            };
            let is_fixed = |p: usize| open[p].is_none();
            for process in (0..model.processes())
                .filter(|&p| is_fixed(p) && model.neighbors(p).iter().all(|&q| is_fixed(q)))
            {
                let Some((state, order)) =
                    self.silent_state(process, domains[process], &found.states, budget)?
                else {
                    continue 'branches;
                };
                found.states[process] = state;
                found.ports.push(
                    order
                        .iter()
                        .map(|&port| model.neighbors(process)[port])
                        .collect(),
                );
            }
            let undecided = (0..model.processes()).filter_map(|process| {
                Some(Open {
                    process,
                    variable: open[process]?,
                })
            });
            let beside_fixed = |process: usize| {
                model
                    .neighbors(process)
                    .iter()
                    .filter(|&&q| is_fixed(q))
                    .count()
            };
            let Some(next) =
                undecided.min_by_key(|open| std::cmp::Reverse(beside_fixed(open.process)))
            else {
                return Ok(Some(found));
            };
            stack.extend(self.branches(solver, &domains, next));
        }
        Ok(None)
    }
}

/// A silent configuration where the solver's formula is false.
pub fn silent_illegitimate(
    solver: &Solver,
    budget: &mut Budget,
) -> Attempt<Option<SilentConfiguration>> {
    let silence = Silence::new(solver.network);
    let mut domains = solver.network.domains();
    let everyone = (0..domains.len()).collect();
    if !silence.narrow(&mut domains, everyone) {
        return Ok(None);
    }
    let narrow = |domains: &mut Domains, process| silence.narrow_around(domains, process);
    solver.falsify(&domains, budget, narrow, |domains, budget| {
        silence.complete(solver, domains, budget)
    })
}
