//! Slurm's own commands, and what they answer.

use std::fmt;
use std::process::Command;
use std::str::FromStr;

use crate::error::{Error, Result};

/// Slurm's default for `MaxArraySize`.
const USUAL_ARRAY_SIZE: u64 = 1001;

/// A job as `sbatch --parsable` names it: `NUMBER`, or `NUMBER;CLUSTER`.
#[derive(Clone)]
pub struct JobId {
    pub number: u64,
    pub cluster: Option<String>,
}

impl FromStr for JobId {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let mut parts = text.trim().splitn(2, ';');
        Ok(JobId {
            number: parts.next().unwrap_or_default().parse()?,
            cluster: parts.next().map(str::to_owned),
        })
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.number)?;
        self.cluster
            .iter()
            .try_for_each(|cluster| write!(out, ";{cluster}"))
    }
}

impl JobId {
    /// The option that sends a command to this job's cluster.
    pub fn cluster_option(&self) -> Option<String> {
        self.cluster
            .as_ref()
            .map(|cluster| format!("--clusters={cluster}"))
    }

    /// An error if Slurm cannot tell, since guessing "no" would run the shards twice.
    pub fn is_active(&self) -> Result<bool> {
        let options = [
            "--noheader".to_owned(),
            "--states=all".to_owned(),
            "--format=%T".to_owned(),
            format!("--jobs={}", self.number),
        ];
        let is_active = |state: &str| {
            !state.is_empty() && !state.starts_with("CLUSTER:") && !ENDED.contains(&state)
        };
        match output(
            Command::new("squeue")
                .args(options)
                .args(self.cluster_option()),
        ) {
            Ok(states) => Ok(states.lines().map(str::trim).any(is_active)),
            // Slurm forgets a job some minutes after its end.
            Err(reason) if reason.contains("Invalid job id") => Ok(false),
            Err(reason) => Err(Error::new(format!(
                "cannot tell whether job {} still runs, so nothing is submitted: {reason}",
                self.number
            ))),
        }
    }
}

const ENDED: [&str; 9] = [
    "COMPLETED",
    "CANCELLED",
    "FAILED",
    "TIMEOUT",
    "OUT_OF_MEMORY",
    "NODE_FAIL",
    "BOOT_FAIL",
    "DEADLINE",
    "PREEMPTED",
];

/// Standard output, or why there is none.
fn output(command: &mut Command) -> std::result::Result<String, String> {
    let name = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|cause| format!("cannot run {name}: {cause}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(format!(
            "{name} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )),
    }
}

pub fn submit(arguments: &[String]) -> Result<JobId> {
    // This variable is another way to say `--array`.
    let printed = output(
        Command::new("sbatch")
            .args(arguments)
            .env_remove("SBATCH_ARRAY_INX"),
    );
    let printed = printed.map_err(|reason| {
        Error::new(format!(
            "{reason}. --print shows the scripts and submits nothing"
        ))
    })?;
    let job = printed.lines().rev().find_map(|line| line.parse().ok());
    job.ok_or_else(|| Error::new(format!("sbatch named no job: {}", printed.trim())))
}

/// How many tasks one array may have. Their numbers must be below this too.
pub fn array_size() -> u64 {
    let settings = output(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let setting = |name: &str| {
        let value = settings.split_once(name)?.1.trim_start_matches([' ', '=']);
        value
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    let size = setting("MaxArraySize").unwrap_or(USUAL_ARRAY_SIZE);
    size.min(setting("max_array_tasks").unwrap_or(size)).max(1)
}
