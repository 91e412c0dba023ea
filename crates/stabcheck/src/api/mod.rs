//! The public API. It is promised to keep working, so its types are its own, and hide those of the
//! inner crates, which may change.

pub mod check;
pub mod computation;
pub mod error;
pub mod report;
pub mod spec;
pub mod words;
