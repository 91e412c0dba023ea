//! One process at a time: its packed state, and its rules compiled to a table.

mod annex;
mod cache;
mod compile;
mod layout;
mod model;
mod odometer;
mod table;

pub use cache::TableCache;
pub use layout::Layout;
pub use model::{Model, Ports};
pub use odometer::Odometer;
pub use table::{Choice, Leaf, Node, Probe, State, Table, TableBuilder};
