//! The exit codes, JSON and diagnostics that scripts and people rely on.

mod check;
mod faults;
mod graphs;
mod limits;
mod output;
mod specs;
mod unearned;
mod usage;
mod warnings;
