//! Exact worst cases on one instance.
//!
//! Serialization splits a step of several processes into steps of fewer, where that changes nothing
//! that they see. It is exact for most measures. A serialized computation is a real one, and
//! splitting a step never lowers a count of steps, an expectation or a round number, and keeps
//! every read. It is not used for `moves`: a split last step may reach the target before all its
//! movers move.

mod chance;
mod exact;
mod expectation;
mod iteration;
mod reads;
mod stability;

use std::cell::OnceCell;

use stabcheck_spec::{Amount, Measure, Target};

use crate::Effort;
use crate::dense::{Cost, EndComponents, Explorer, Longest, Machine, Movers, loop_within};
use crate::evidence::Evidence;
use crate::limits::cached;
use crate::local::Model;
use crate::{Attempt, Limits, Plan, Reduction};

/// What the caller wants to be told about a worst case.
pub trait Interest {
    /// Whether an expectation in this interval is needed as a fraction.
    fn needs_exact(&self, measure: Measure, amount: &Amount) -> bool;
    fn needs_witness(&self, measure: Measure, amount: &Amount) -> bool;
}

type Attained = (Amount, Option<Evidence>);

pub struct Gauge<'a> {
    pub plan: &'a Plan<'a>,
    pub model: &'a Model<'a>,
    pub limits: &'a Limits,
    pub interest: &'a dyn Interest,
    pub explorer: OnceCell<Explorer<'a>>,
}

impl<'a> Gauge<'a> {
    pub fn worst(&self, measure: Measure, effort: &mut Effort) -> Attempt<Attained> {
        let wanted = |amount: &Amount| self.interest.needs_witness(measure, amount);
        let (model, limits) = (self.model, self.limits);
        match measure {
            Measure::Efficiency | Measure::CommunicationBits | Measure::SpaceBits => {
                reads::worst(model, measure, limits)
            }
            Measure::Steps(target) => self.longest(Cost::Steps, target, &wanted, effort),
            Measure::Moves(target) => self.longest(Cost::Moves, target, &wanted, effort),
            Measure::Rounds(target) => self.longest(Cost::Rounds, target, &wanted, effort),
            Measure::ExpectedSteps(target) => self.expectation(measure, target, effort),
            Measure::Stability => {
                let explorer = self.explorer(effort)?;
                stability::over_a_computation(
                    &self.without_draws(explorer.machine.movers)?,
                    &wanted,
                    limits,
                )
            }
            Measure::EventualStability | Measure::StableProcesses(_) => {
                let machine = stability::recurrent_box(self.plan, model, effort, limits)?;
                effort.enumerated(machine.size.into(), self.plan.serializes());
                stability::eventually(&machine, measure, &wanted, limits)
            }
        }
    }

    fn explorer(&self, effort: &mut Effort) -> Attempt<&Explorer<'a>> {
        effort.exhaustive = true;
        effort.enumerated(self.model.size(), self.plan.serializes());
        cached(&self.explorer, || {
            Explorer::new(self.model, self.plan.movers(), self.limits)
        })
    }

    /// A worst case is also taken over the random draws, so they are choices of the daemon.
    fn without_draws(&self, movers: Movers) -> Attempt<Machine> {
        Ok(Machine::whole(self.model, movers)?.with_draws_as_choices())
    }

    fn longest(
        &self,
        cost: Cost,
        target: Target,
        wanted: &dyn Fn(&Amount) -> bool,
        effort: &mut Effort,
    ) -> Attempt<Attained> {
        let daemon = self.plan.scheduler.daemon;
        let cost = if daemon.moves_all_enabled() && cost == Cost::Rounds {
            Cost::Steps
        } else {
            cost
        };
        Longest::reserve(self.model, cost, self.limits)?;
        let explorer = self.explorer(effort)?;
        let mut movers = explorer.machine.movers;
        if cost == Cost::Moves {
            movers = Movers::of(daemon, false);
            effort.reductions = effort.reductions.without(Reduction::Serialization);
        }
        let (machine, target) = (self.without_draws(movers)?, explorer.target(target)?);
        let Some(longest) = Longest::bounded(&machine, cost, target, self.limits)? else {
            return self.unbounded(
                &machine,
                target,
                cost == Cost::Rounds,
                wanted(&Amount::Unbounded),
            );
        };
        let (start, value) = longest
            .worst(0..machine.size)
            .expect("a space has a configuration");
        let amount = Amount::Count(value.into());
        let witness = wanted(&amount)
            .then(|| longest.witness(start, value, |index| target.contains(index)))
            .transpose()?;
        Ok((amount, witness))
    }

    fn expectation(
        &self,
        measure: Measure,
        target: Target,
        effort: &mut Effort,
    ) -> Attempt<Attained> {
        self.limits
            .reserve_space(self.model.size(), 8 * chance::BYTES_PER_NODE)?;
        let explorer = self.explorer(effort)?;
        let (machine, target) = (&explorer.machine, explorer.target(target)?);
        let needs_exact = |amount: &Amount| self.interest.needs_exact(measure, amount);
        match expectation::worst(machine, target, &needs_exact, self.limits)? {
            Some((amount, start)) => Ok((amount, Some(Evidence::at(machine.states(start))))),
            None => self.unbounded(
                machine,
                target,
                false,
                self.interest.needs_witness(measure, &Amount::Unbounded),
            ),
        }
    }

    fn unbounded(
        &self,
        machine: &Machine,
        target: &crate::dense::ConfigSet,
        fair: bool,
        wanted: bool,
    ) -> Attempt<Attained> {
        if !wanted {
            return Ok((Amount::Unbounded, None));
        }
        let search = EndComponents {
            machine,
            fair,
            limits: self.limits,
            bytes_in_use: self.model.size() / 2,
        };
        let members = search
            .first_outside(target)?
            .expect("an unbounded measure has an end component");
        Ok((
            Amount::Unbounded,
            Some(loop_within(machine, members, fair, self.limits)?),
        ))
    }
}
