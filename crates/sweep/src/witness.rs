//! Replays each trace that the engine finds before anyone sees it, so that a fault of the engine
//! cannot show a false counterexample.

use stabcheck_spec::Stop;
use stabcheck_trace::{Rejection, Story, Trace, replay_until};

use crate::error::{Error, Result};

pub struct Witness {
    pub trace: Trace,
    /// `None` if the claim is too large for replay to confirm, or the time was up.
    pub story: Option<Story>,
}

impl Witness {
    pub fn replayed(trace: Trace) -> Result<Witness> {
        Witness::replayed_until(trace, None)
    }

    pub fn replayed_until(mut trace: Trace, stop: Option<&Stop>) -> Result<Witness> {
        match replay_until(&trace, stop.cloned()) {
            Ok(story) => {
                trace.annotate(&story);
                Ok(Witness {
                    trace,
                    story: Some(story),
                })
            }
            Err(Rejection::TooLarge) => Ok(Witness { trace, story: None }),
            Err(rejection) => Err(Error::new(format!(
                "replay rejects stabcheck's own trace for `{}` ({rejection}). This is a bug in stabcheck, and no result is given",
                trace.shows
            ))),
        }
    }
}
