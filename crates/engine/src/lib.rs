//! Decides the properties of a protocol on one network.
//!
//! Rules are compiled to a table for each process (`local`). The reductions (`reduce`) then try to
//! settle a property by reasoning on those tables, and the explicit engine (`dense`) enumerates
//! whatever they leave. `strategy` sets the order.
//!
//! Internal to stabcheck: this crate has no stable API.

mod activity;
mod bits;
mod checker;
mod completeness;
mod dense;
mod evidence;
mod hashing;
mod lemma;
mod limits;
mod local;
mod measure;
mod plan;
mod predicate;
mod reduce;
mod reduction;
mod strategy;
mod survey;
mod usage;

pub use activity::Activity;
pub use checker::{Checker, Conclusion, Finding, Measured};
pub use limits::{Attempt, Halt, Limits};
pub use measure::Interest;
pub use plan::{Plan, PortCover};
pub use reduce::MAX_PROCESSES;
pub use reduction::{Reduction, Reductions};
pub use strategy::Effort;
pub use survey::Survey;
