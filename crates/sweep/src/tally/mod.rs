//! The bookkeeping of a sweep, which journals store and reports read.

mod all;
mod graph;
mod methods;
mod shard;

pub use all::{Tallies, Wanted};
pub use graph::{Cell, Coverage, Margin, Tally, Worst};
pub use methods::Methods;
pub use shard::{MAX_SHARDS, Shard};

/// Where a unit stands in the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub graph: usize,
    pub unit: u64,
}
