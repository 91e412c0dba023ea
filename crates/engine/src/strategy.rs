//! The order in which the methods try to decide a property of one model, cheapest first.
//!
//! What is computed for one property is kept for the others, but is accounted to each that uses
//! it. So the finding for a property does not depend on which others were asked for.

use std::cell::{Cell, OnceCell};

use stabcheck_spec::{Claim, Property, Target};
use stabcheck_trace::Alpha;

use crate::completeness;
use crate::dense::{Explorer, loop_within};
use crate::evidence::Evidence;
use crate::lemma::Prover;
use crate::limits::{Budget, cached, unless_refused};
use crate::local::{Model, State};
use crate::predicate::Formula;
use crate::reduce::{self, Network, Pairs, SilentConfiguration, Solver, Splitter};
use crate::{Attempt, Limits, Plan, Reduction, Reductions};

/// Every method gets at least this much work, in configurations, however small the space.
const SMALLEST_BUDGET: u128 = 20_000;

/// For a space that cannot be enumerated: some ten seconds.
pub const LARGEST_BUDGET: u128 = 1 << 27;

/// What deciding one property took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The configurations that the explicit engine enumerated.
    pub visited: u128,
    pub reductions: Reductions,
    /// Whether the whole space had to be enumerated.
    pub exhaustive: bool,
}

impl Effort {
    pub fn add(&mut self, more: Effort) {
        self.visited += more.visited;
        self.reductions = self.reductions.union(more.reductions);
        self.exhaustive |= more.exhaustive;
    }

    pub(crate) fn enumerated(&mut self, configurations: u128, serialized: bool) {
        self.visited += configurations;
        if configurations > 0 && serialized {
            self.used(Reduction::Serialization);
        }
    }

    pub(crate) fn used(&mut self, reduction: Reduction) {
        self.reductions = self.reductions.with(reduction);
    }
}

/// `None` if the property holds.
type Answer = Option<Evidence>;

pub struct Strategy<'a> {
    plan: &'a Plan<'a>,
    model: &'a Model<'a>,
    limits: &'a Limits,
    network: Option<Network<'a>>,
    formula: OnceCell<Formula<'a>>,
    /// The outer `None` of these is a refusal.
    pairs: OnceCell<Option<Option<Pairs>>>,
    silent_illegitimate: OnceCell<Option<Option<SilentConfiguration>>>,
    settles: OnceCell<bool>,
    explorer: OnceCell<Explorer<'a>>,
    /// A target that the explicit engine has shown every computation to reach.
    reached: OnceCell<Target>,
    /// Narrows lemmas to what this configuration can reach.
    pub origin: Option<&'a [State]>,
    /// The witnesses, once `neighbor_complete` is shown to hold.
    pub alphas: Cell<Vec<Alpha>>,
}

impl<'a> Strategy<'a> {
    pub fn new(plan: &'a Plan<'a>, model: &'a Model<'a>, limits: &'a Limits) -> Self {
        let reasons = plan.reductions.has(Reduction::PairSplitting)
            || plan.reductions.has(Reduction::Constraints);
        Strategy {
            plan,
            model,
            limits,
            network: reasons.then(|| Network::new(model).ok()).flatten(),
            formula: OnceCell::new(),
            pairs: OnceCell::new(),
            silent_illegitimate: OnceCell::new(),
            settles: OnceCell::new(),
            explorer: OnceCell::new(),
            reached: OnceCell::new(),
            origin: None,
            alphas: Cell::default(),
        }
    }

    pub fn decide(&self, claim: Claim, effort: &mut Effort) -> Attempt<Answer> {
        match claim {
            Claim::Property(Property::Closure) => self.closure(effort),
            Claim::Property(Property::SilentLegitimate) => self.silent_legitimate(effort),
            Claim::Property(Property::Convergence) => self.reaches(Target::Safe, effort),
            Claim::Property(Property::Silence) => self.reaches(Target::Silent, effort),
            _ if !self.model.scanning.is_empty() => Err(crate::Halt::TooLarge(
                "this needs each real numbering".to_owned(),
            )),
            Claim::Property(Property::NeighborComplete) => self.neighbor_complete(effort),
            Claim::Lemma(place) => {
                let prover = Prover {
                    model: self.model,
                    explorer: self.explorer(effort)?,
                    scheduler: self.plan.scheduler,
                    limits: self.limits,
                    origin: self.origin,
                };
                prover.refute(&self.plan.protocol.lemmas[place])
            }
        }
    }

    fn neighbor_complete(&self, effort: &mut Effort) -> Attempt<Answer> {
        for target in [Target::Safe, Target::Silent] {
            if let Some(evidence) = self.reaches(target, effort)? {
                return Ok(Some(evidence));
            }
        }
        let alphas = completeness::alphas(self.model, self.explorer(effort)?, self.limits)?;
        Ok(alphas.map(|alphas| self.alphas.set(alphas)).err())
    }

    /// A solver for `legitimate`, if `reduction` is on and the processes are small enough.
    fn solver(&self, reduction: Reduction) -> Option<Solver<'_>> {
        let network = self
            .network
            .as_ref()
            .filter(|_| self.plan.reductions.has(reduction))?;
        let system = self.model.system;
        Some(Solver {
            network,
            formula: self.formula.get_or_init(|| Formula::legitimate(system)),
        })
    }

    /// A fraction of what enumerating everything would cost, or a fixed amount if that is impossible.
    fn allowance(&self, fraction: u128) -> u128 {
        match Explorer::fits(self.model, self.limits) {
            true => (self.model.size() / fraction).max(SMALLEST_BUDGET),
            false => LARGEST_BUDGET,
        }
    }

    fn budget(&self, fraction: u128) -> Budget<'a> {
        Budget::new(self.allowance(fraction), self.limits)
    }

    fn explorer(&self, effort: &mut Effort) -> Attempt<&Explorer<'a>> {
        let explorer = cached(&self.explorer, || {
            Explorer::new(self.model, self.plan.movers(), self.limits)
        })?;
        effort.exhaustive = true;
        effort.enumerated(explorer.machine.size.into(), self.plan.serializes());
        Ok(explorer)
    }

    fn closure(&self, effort: &mut Effort) -> Attempt<Answer> {
        let (daemon, visible) = (self.plan.scheduler.daemon, &self.plan.usage.visible);
        if let Some(solver) = self.solver(Reduction::Constraints)
            && let Some(step) = unless_refused(reduce::breaking_step(
                &solver,
                daemon,
                visible,
                &mut self.budget(128),
            ))?
        {
            effort.used(Reduction::Constraints);
            return Ok(
                step.map(|(before, after)| Evidence::step(self.model, daemon, before, after))
            );
        }
        let explorer = self.explorer(effort)?;
        let states = |index| explorer.machine.states(index);
        Ok(explorer.closure()?.map(|(before, after)| {
            Evidence::step(self.model, daemon, states(before), states(after))
        }))
    }

    fn search_silent(&self, effort: &mut Effort) -> Attempt<Option<&Option<SilentConfiguration>>> {
        let found = cached(&self.silent_illegitimate, || {
            match self.solver(Reduction::Constraints) {
                Some(solver) => {
                    unless_refused(reduce::silent_illegitimate(&solver, &mut self.budget(4)))
                }
                None => Ok(None),
            }
        })?;
        Ok(found
            .as_ref()
            .inspect(|_| effort.used(Reduction::Constraints)))
    }

    fn silent_legitimate(&self, effort: &mut Effort) -> Attempt<Answer> {
        if let Some(found) = self.search_silent(effort)? {
            return Ok(found.clone().map(|found| Evidence {
                ports: Some(found.ports),
                ..Evidence::at(found.states)
            }));
        }
        if !self.model.scanning.is_empty() {
            // Pointers that may go anywhere leave too few configurations silent.
            return Err(crate::Halt::TooLarge(
                "silent configurations need real numberings".to_owned(),
            ));
        }
        let explorer = self.explorer(effort)?;

        Ok(explorer
            .silent_illegitimate()?
            .map(|index| Evidence::at(explorer.machine.states(index))))
    }

    fn reaches(&self, target: Target, effort: &mut Effort) -> Attempt<Answer> {
        let mut silent_effort = *effort;
        // The silent set is closed, so if it is all legitimate it is all safe.
        let silent_suffices = target == Target::Silent
            || matches!(self.search_silent(&mut silent_effort)?, Some(None));
        let projects = silent_suffices
            && self.plan.reductions.has(Reduction::SharedProjection)
            && reduce::projected_size(self.model) < self.model.size();
        let is_easy = silent_suffices
            && self
                .split(target, true, 0, &mut Effort::default())?
                .is_some();
        if !is_easy
            && !Explorer::fits(self.model, self.limits)
            && let Some(found) = self.simulate(target)?
        {
            return Ok(Some(found));
        }
        let full = self.allowance(4);
        let first = if projects {
            full.min(reduce::projected_size(self.model).max(SMALLEST_BUDGET))
        } else {
            full
        };

        let mut answer = self.split(target, silent_suffices, first, effort)?;
        if answer.is_none() && projects && self.project(effort)? {
            answer = Some(None);
        }
        if answer.is_none() && first < full {
            answer = self.split(target, silent_suffices, full, effort)?;
        }
        if let Some(answer) = answer {
            if silent_suffices {
                effort.reductions = effort.reductions.union(silent_effort.reductions);
            }
            return Ok(answer);
        }
        self.enumerate(target, effort)
    }

    /// `None` if splitting gives up.
    fn split(
        &self,
        target: Target,
        silent_suffices: bool,
        allowance: u128,
        effort: &mut Effort,
    ) -> Attempt<Option<Answer>> {
        let (Some(solver), scheduler) =
            (self.solver(Reduction::PairSplitting), self.plan.scheduler)
        else {
            return Ok(None);
        };
        let root = cached(&self.pairs, || {
            unless_refused(Pairs::new(solver.network, scheduler, &mut self.budget(1)))
        })?;
        let Some(Some(root)) = root else {
            return Ok(None);
        };
        let mut splitter = Splitter {
            solver,
            scheduler,
            movers: self.plan.movers(),
            target,
            silent_suffices,
            visited: 0,
        };
        let found =
            unless_refused(splitter.search(root, &mut Budget::new(allowance, self.limits)))?;
        effort.enumerated(splitter.visited, self.plan.serializes());
        Ok(found.inspect(|_| effort.used(Reduction::PairSplitting)))
    }

    fn project(&self, effort: &mut Effort) -> Attempt<bool> {
        let settles = *cached(&self.settles, || {
            let serialized = self.plan.reductions.has(Reduction::Serialization);
            Ok(unless_refused(reduce::settles(
                self.model,
                self.plan.scheduler,
                serialized,
                self.limits,
            ))? == Some(true))
        })?;
        if settles {
            effort.used(Reduction::SharedProjection);
            effort.enumerated(reduce::projected_size(self.model), self.plan.serializes());
        }
        Ok(settles)
    }

    fn enumerate(&self, target: Target, effort: &mut Effort) -> Attempt<Answer> {
        let explorer = self.explorer(effort)?;
        if let Some(&reached) = self.reached.get()
            && explorer
                .target(reached)?
                .first_outside(explorer.target(target)?)
                .is_none()
        {
            return Ok(None);
        }
        let found = explorer.avoiding(target, self.plan.scheduler.is_fair())?;
        if found.is_none() {
            self.reached.get_or_init(|| target);
        }
        found
            .map(|members| {
                loop_within(
                    &explorer.machine,
                    members,
                    self.plan.scheduler.is_fair(),
                    self.limits,
                )
            })
            .transpose()
    }

    fn simulate(&self, target: Target) -> Attempt<Answer> {
        if self.plan.reductions == Reductions::NONE || !self.model.scanning.is_empty() {
            return Ok(None);
        }
        let uniform = |state: fn(State) -> State| {
            self.model
                .tables
                .iter()
                .map(|table| state(table.layout.states))
                .collect()
        };
        let mut starts: Vec<Vec<State>> = vec![uniform(|_| 0), uniform(|states| states - 1)];
        if target == Target::Safe
            && let Some(Some(silent)) = self.search_silent(&mut Effort::default())?
        {
            starts.insert(0, silent.states.clone());
        }
        let daemon = self.plan.scheduler.daemon;
        reduce::endless_orbit(self.model, daemon, target, &starts, self.limits)
    }
}
