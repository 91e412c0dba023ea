//! Reasoning on the rules of one or two processes at a time, without listing configurations. The
//! methods and the measures build on this.

mod cases;
mod move_graph;
mod pairs;
mod silent;
mod small_set;
mod solver;
mod sources;

pub use cases::{CaseModel, MAX_PROCESSES};
pub use pairs::Pairs;
pub use silent::{quiet_reach, silent_illegitimate};
pub use small_set::SmallSet;
pub use solver::{Domains, Open, Solver, Truth, lowest_states};
pub use sources::sources;
