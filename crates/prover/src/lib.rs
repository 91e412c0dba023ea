//! Decides claims for networks of every size, where that is possible.
//!
//! `search` looks for the stages of a proof, mostly with the quick pass of `edges`. What a proof is,
//! and why it is sound, is in the crate `stabcheck_proof`. Without a proof, `refute` looks for a real
//! counterexample. `report` puts either into words.
//!
//! Internal to stabcheck: this crate has no stable API.

mod attempt;
mod edges;
mod refute;
mod report;
mod search;

pub use attempt::{is_within_method, prove};
pub use report::{Judgment, ProofReport, replay};
