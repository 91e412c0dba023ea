//! Why a report is only a part of the whole, whatever its graphs say.

use std::fmt;

use serde::Serialize;

use crate::tally::Shard;
use crate::wording::ranges;

#[derive(Serialize)]
pub enum Gap {
    #[serde(rename = "shard")]
    Part {
        #[serde(flatten)]
        shard: Shard,
        finished: bool,
    },
    #[serde(rename = "shards")]
    Shards {
        count: u64,
        missing: Vec<u64>,
        unfinished: Vec<u64>,
    },
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Gap::Part { shard, finished } => {
                let state = if *finished {
                    "finished"
                } else {
                    "not finished"
                };
                writeln!(
                    out,
                    "This is only a part: shard {shard}, {state}. `stabcheck merge` joins the journals of all shards."
                )
            }
            Gap::Shards {
                count,
                missing,
                unfinished,
            } => [("Missing", missing), ("Unfinished", unfinished)]
                .into_iter()
                .filter(|(_, shards)| !shards.is_empty())
                .try_for_each(|(state, shards)| {
                    writeln!(
                        out,
                        "{state}: shard{} {} (the shards are 0 to {}).",
                        if shards.len() > 1 { "s" } else { "" },
                        ranges(shards),
                        count - 1
                    )
                }),
        }
    }
}
