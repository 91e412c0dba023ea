//! Journals, shards, `merge` and Slurm.

mod journals;
mod shards;
mod slurm;
mod submitting;

use std::path::Path;

use crate::support::{Run, stabcheck};

fn with_journal(line: &str, journal: &Path) -> Run {
    let args: Vec<&str> = line
        .split_whitespace()
        .chain(["--journal", journal.to_str().unwrap()])
        .collect();
    stabcheck(&args)
}

fn merge(journals: &[impl AsRef<Path>], flags: &[&str]) -> Run {
    let paths = journals.iter().map(|path| path.as_ref().to_str().unwrap());
    stabcheck(
        &["merge"]
            .into_iter()
            .chain(paths)
            .chain(flags.iter().copied())
            .collect::<Vec<_>>(),
    )
}
