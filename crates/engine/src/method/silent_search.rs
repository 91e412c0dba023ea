//! `silent_legitimate` as a constraint problem: a silent configuration in which one conjunct of
//! `legitimate` is false. [`crate::reasoning::silent_illegitimate`] is the search, and its module says
//! why it is exact, even for all port numberings at once.

use super::{Answer, Method, Obligation, Subject};
use crate::evidence::Evidence;
use crate::limits::{Budget, Remembered};
use crate::reasoning::silent_illegitimate;
use crate::{Attempt, Effort, Reduction};

/// Keeps its answer, because `convergence` asks for it too.
#[derive(Default)]
pub struct SilentSearch(Remembered<Answer>);

impl Method for SilentSearch {
    fn name(&self) -> &'static str {
        "silent search"
    }

    fn attempt(
        &mut self,
        subject: &Subject,
        obligation: &Obligation,
        budget: &mut Budget,
        effort: &mut Effort,
    ) -> Attempt<Answer> {
        let Obligation::SilentLegitimate = obligation else {
            return Ok(Answer::NOT_APPLICABLE);
        };
        subject.require(Reduction::Constraints)?;
        let answer = self.0.get_or_try(|| {
            let found = silent_illegitimate(&subject.solver()?, budget)?;
            Ok(Answer::of_search(found.map(|found| Evidence {
                ports: Some(found.ports),
                ..Evidence::at(found.states)
            })))
        })?;
        effort.used(Reduction::Constraints);
        Ok(answer.clone())
    }
}
