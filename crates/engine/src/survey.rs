//! Which rules can fire on an instance, and whether `legitimate` can be true and false there. A
//! report warns if no instance has them so.

use stabcheck_spec::System;

use crate::limits::{Budget, or_gave_up};
use crate::local::Ports;
use crate::predicate::Formula;
use crate::reasoning::{CaseModel, Solver};
use crate::{Attempt, Checker, Halt, Limits};

/// The work allowed for finding out whether `legitimate` is constant, which only feeds a warning.
const SURVEY_BUDGET: u128 = 200_000;

/// Signs that a spec checks what its author meant it to.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Survey {
    /// For each rule, whether it fires in some configuration.
    pub fires: Vec<bool>,
    /// Whether `legitimate` may be false, and whether it may be true.
    pub legitimate: [bool; 2],
}

impl Survey {
    pub fn add(&mut self, more: &Survey) {
        self.fires
            .resize(self.fires.len().max(more.fires.len()), false);
        let known = self.legitimate.iter_mut().chain(&mut self.fires);
        known
            .zip(more.legitimate.iter().chain(&more.fires))
            .for_each(|(known, more)| *known |= more);
    }

    pub fn has_seen_everything(&self) -> bool {
        self.legitimate.iter().chain(&self.fires).all(|&seen| seen)
    }
}

impl Checker<'_> {
    /// Looks for faults, and adds what this instance shows to `survey`.
    pub fn survey(&mut self, system: &System, survey: &mut Survey, limits: &Limits) -> Attempt<()> {
        survey.fires.resize(system.protocol.rules.len(), false);
        let Ok(model) = or_gave_up(self.compile(system, Ports::Real, limits))? else {
            *survey = Survey {
                fires: vec![true; survey.fires.len()],
                legitimate: [true; 2],
            };
            return Ok(());
        };
        for table in &model.tables {
            survey
                .fires
                .iter_mut()
                .zip(&table.fires)
                .for_each(|(known, fires)| *known |= fires);
        }
        let (network, formula) = (CaseModel::new(&model), Formula::legitimate(system));
        for truth in [false, true] {
            let search = |network| {
                Solver {
                    network,
                    formula: &formula,
                }
                .can_be(truth, &mut Budget::new(SURVEY_BUDGET, limits))
            };
            let possible = &mut survey.legitimate[usize::from(truth)];
            *possible = *possible
                || or_gave_up(network.as_ref().map_err(Halt::clone).and_then(search))?
                    .unwrap_or(true);
        }
        Ok(())
    }
}
