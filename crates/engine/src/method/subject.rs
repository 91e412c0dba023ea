//! One compiled instance, with the forms of it that several methods need. Each is built on first use.

use std::cell::{Cell, OnceCell};

use crate::dense::Explorer;
use crate::limits::{Budget, Remembered, cached};
use crate::local::Model;
use crate::predicate::Formula;
use crate::reasoning::{CaseModel, Pairs, Solver};
use crate::{Attempt, Effort, GaveUp, Limits, Plan, Reduction};

/// Every method gets at least this much work, in configurations, however small the space.
pub const SMALLEST_BUDGET: u128 = 20_000;

pub struct Subject<'a> {
    pub plan: &'a Plan<'a>,
    pub model: &'a Model<'a>,
    pub limits: &'a Limits,
    cases: Remembered<CaseModel<'a>>,
    formula: OnceCell<Formula<'a>>,
    pairs: Remembered<Pairs>,
    explorer: OnceCell<Explorer<'a>>,
    /// Work on the forms above that no trial has been charged with yet.
    pub shared_work: Cell<u128>,
}

impl<'a> Subject<'a> {
    pub fn new(plan: &'a Plan<'a>, model: &'a Model<'a>, limits: &'a Limits) -> Self {
        let (cases, formula, pairs, explorer, shared_work) = Default::default();
        Subject {
            plan,
            model,
            limits,
            cases,
            formula,
            pairs,
            explorer,
            shared_work,
        }
    }

    pub fn can_be_enumerated(&self) -> bool {
        Explorer::fits(self.model, self.limits)
    }

    /// This fraction of what listing every configuration would cost, or a fixed amount if that is impossible.
    pub fn share(&self, fraction: u128) -> u128 {
        match self.can_be_enumerated() {
            true => (self.model.size() / fraction).max(SMALLEST_BUDGET),
            false => Budget::LARGEST,
        }
    }

    /// Gives up if the user has switched `reduction` off.
    pub fn require(&self, reduction: Reduction) -> Attempt<()> {
        if self.plan.reductions.has(reduction) {
            Ok(())
        } else {
            Err(GaveUp::NotApplicable.into())
        }
    }

    /// Gives up if the model stands for all port numberings at once.
    pub fn require_real_numbering(&self) -> Attempt<()> {
        if self.model.scanning.is_empty() {
            Ok(())
        } else {
            Err(GaveUp::NeedsRealNumbering.into())
        }
    }

    /// A solver for `legitimate`. Gives up if the processes are too large for one.
    pub fn solver(&self) -> Attempt<Solver<'_>> {
        Ok(Solver {
            network: self.cases.get_or_try(|| CaseModel::new(self.model))?,
            formula: self
                .formula
                .get_or_init(|| Formula::legitimate(self.model.system)),
        })
    }

    /// The states and moves that can recur. This is never more work than listing every configuration.
    pub fn pairs(&self) -> Attempt<&Pairs> {
        self.pairs.get_or_try(|| {
            let mut budget = Budget::new(self.share(1), self.limits);
            let pairs = Pairs::new(self.solver()?.network, self.plan.scheduler, &mut budget);
            self.shared_work.update(|work| work + budget.spent());
            pairs?.ok_or(GaveUp::NoProgress.into())
        })
    }

    /// The whole space. It counts in the `effort` of each claim that uses it, so that what is reported
    /// for one claim does not depend on which others were asked for.
    pub fn explorer(&self, effort: &mut Effort) -> Attempt<&Explorer<'a>> {
        let explorer = cached(&self.explorer, || {
            Explorer::new(self.model, self.plan.movers(), self.limits)
        })?;
        effort.exhaustive = true;
        effort.enumerated(explorer.machine.size.into(), self.plan.serializes());
        Ok(explorer)
    }
}
