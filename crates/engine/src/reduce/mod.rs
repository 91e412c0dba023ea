//! Reasoning that decides a property without listing the configurations.

mod cases;
mod closure;
mod leaves;
mod orbit;
mod pairs;
mod projection;
mod reviser;
mod silent;
mod small_graph;
mod small_set;
mod solver;
mod sources;

use std::cell::OnceCell;
use std::rc::Rc;

pub use cases::{MAX_PROCESSES, Network};
pub use closure::breaking_step;
pub use leaves::Splitter;
pub use orbit::endless_orbit;
pub use pairs::Pairs;
pub use projection::{projected_size, settles};
pub use silent::{SilentConfiguration, silent_illegitimate};
pub use solver::Solver;
pub use sources::sources;

use crate::local::Table;

/// What depends on one table alone, worked out on first use and cached with it.
#[derive(Default)]
pub struct Derived {
    cases: OnceCell<Option<cases::Cases>>,
    /// Under an unfair daemon, and under a fair one.
    recurrent: [OnceCell<pairs::Side>; 2],
    maybe_silent: OnceCell<Vec<Vec<small_set::SmallSet>>>,
    projection: OnceCell<Rc<Table>>,
}
