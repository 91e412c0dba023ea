//! `stabcheck merge`.

use std::path::PathBuf;

use stabcheck_sweep::error::Result;
use stabcheck_sweep::report::Series;
use stabcheck_sweep::{Verdict, journal};

use super::sweeping::Output;

#[derive(clap::Args)]
pub struct Merge {
    /// The journals of the shards of one job
    #[arg(required = true)]
    journal: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Merge {
    pub fn run(self) -> Result<Verdict> {
        self.output.deliver(
            &mut Series {
                reports: vec![journal::merge(&self.journal)?],
                is_sweep: false,
            },
            None,
        )
    }
}
