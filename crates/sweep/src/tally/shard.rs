//! A part of a sweep that needs no coordination with the others.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Place;

pub const MAX_SHARDS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    /// The units of a graph cost about the same, so they are dealt out in turn. Each graph starts at
    /// another shard. Journals rely on this rule.
    pub fn owns(self, place: Place) -> bool {
        let first = (place.graph as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        (first + place.unit) % self.count == self.index
    }

    pub fn is_valid(self) -> bool {
        self.index < self.count && self.count <= MAX_SHARDS
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Shard {
                index: index.parse().ok()?,
                count: count.parse().ok()?,
            })
        });
        shard.filter(|shard| shard.is_valid()).ok_or(format!(
            "expected I/N, with I from 0 to N - 1 and N at most {MAX_SHARDS}"
        ))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
