//! `stabcheck slurm`.

use std::io;
use std::path::PathBuf;

use clap::Parser;
use stabcheck_sweep::Verdict;
use stabcheck_sweep::error::{Error, Result};
use stabcheck_sweep::slurm::Batch;
use stabcheck_sweep::{MAX_SHARDS, Shard};

use super::{Command, terminal};

#[derive(clap::Args)]
pub struct Slurm {
    /// How many tasks the array has
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_SHARDS))]
    shards: u64,
    /// Where the scripts, journals and report go. Run again to submit what is missing there
    #[arg(long, value_name = "FOLDER")]
    dir: PathBuf,
    /// Pass this on to sbatch, such as --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Print the scripts, and write and submit nothing
    #[arg(long)]
    print: bool,
    /// The check or measure command
    #[arg(last = true, required = true)]
    command: Vec<String>,
}

fn text(path: io::Result<PathBuf>) -> Result<String> {
    let path =
        path.map_err(|cause| Error::new(format!("cannot tell where the job would run: {cause}")))?;
    path.into_os_string()
        .into_string()
        .map_err(|path| Error::new(format!("the path {} is not UTF-8", path.display())))
}

impl Slurm {
    pub fn run(self) -> Result<Verdict> {
        let (job, sweeping) =
            match Command::parse_from(["stabcheck".to_owned()].iter().chain(&self.command)) {
                Command::Check(check) => (check.job()?, check.sweeping),
                Command::Measure(measure) if !measure.has_extra_output() => {
                    (measure.job()?, measure.sweeping)
                }
                _ => {
                    return Err(Error::new(
                        "after -- comes a check or measure command, without --csv or --plot",
                    ));
                }
            };
        let (long, output) = (&sweeping.long, &sweeping.output);
        if long.journal.is_some() || long.shard.is_some() || long.dry_run || output.trace.is_some()
        {
            return Err(Error::new(
                "leave out --journal, --shard, --dry-run and --trace: the jobs keep their own files in --dir",
            ));
        }
        if sweeping.networks.graph.iter().any(|graph| graph == "-") {
            return Err(Error::new(
                "the jobs cannot read standard input; save the graphs in a file",
            ));
        }
        let batch = Batch {
            header: sweeping.header(
                &job,
                Shard {
                    index: 0,
                    count: self.shards,
                },
            )?,
            folder: text(std::path::absolute(&self.dir))?,
            binary: text(std::env::current_exe())?,
            directory: text(std::env::current_dir())?,
            arguments: self.command,
            sbatch_options: self.sbatch,
        };
        terminal::print([if self.print {
            batch.describe()?
        } else {
            batch.submit()?
        }])?;
        Ok(Verdict::Holds)
    }
}
