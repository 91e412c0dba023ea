//! What is particular to Devismes, Masuzawa and Tixeuil's paper on communication efficiency: its two
//! impossibility proofs, carried out on any protocol, and a test of each of its statements.
//!
//! Internal to stabcheck: this crate has no stable API.

mod paper;
mod splice;

pub use paper::{Audit, Ruling, Statement, statements};
pub use splice::Splicer;
