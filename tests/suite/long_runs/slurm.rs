//! A real one-node Slurm on loopback.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::tools::find_or_skip;
use crate::support::{command, run, stabcheck};

struct Cluster {
    configuration: PathBuf,
    daemons: Vec<Child>,
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in &mut self.daemons {
            let _ = daemon.kill();
            let _ = daemon.wait();
        }
    }
}

/// Polls, and gives up after about two minutes.
fn wait_for(what: &str, mut is_ready: impl FnMut() -> bool) {
    let mut pauses = (0..1200).map(|_| std::thread::sleep(Duration::from_millis(100)));
    assert!(pauses.any(|()| is_ready()), "gave up waiting for {what}");
}

impl Cluster {
    fn start(home: &Path, [munged, slurmctld, slurmd]: [PathBuf; 3]) -> Cluster {
        let free_port = || std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let [controller, node] =
            [free_port(), free_port()].map(|socket| socket.local_addr().unwrap().port());
        let (at, configuration) = (home.display(), home.join("slurm.conf"));
        let settings = format!(
            "ClusterName=test\nSlurmUser=root\nAuthInfo=socket={at}/munge.sock
             SlurmctldHost=localhost(127.0.0.1)\nSlurmctldPort={controller}\nSlurmdPort={node}
             CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
             StateSaveLocation={at}/state\nSlurmdSpoolDir={at}/spool
             SlurmctldPidFile={at}/controller.pid\nSlurmdPidFile={at}/node.pid
             ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none
             SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides
             MaxArraySize=2\nSchedulerParameters=batch_sched_delay=0,sched_interval=1
             NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
             PartitionName=main Nodes=localhost Default=YES State=UP\n"
        );
        fs::write(&configuration, settings).unwrap();
        fs::write(
            home.join("key"),
            std::iter::repeat_with(|| fastrand::u8(..))
                .take(1024)
                .collect::<Vec<_>>(),
        )
        .unwrap();
        fs::set_permissions(home.join("key"), fs::Permissions::from_mode(0o600)).unwrap();
        let mut cluster = Cluster {
            configuration,
            daemons: Vec::new(),
        };
        let files = [
            ("key-file", "key"),
            ("socket", "munge.sock"),
            ("pid-file", "munge.pid"),
            ("seed-file", "munge.seed"),
        ];
        cluster.spawn(
            Command::new(munged)
                .args(["--foreground", "--force"])
                .args(files.map(|(flag, name)| format!("--{flag}={at}/{name}"))),
        );
        wait_for("munged", || home.join("munge.sock").exists());
        cluster.spawn(Command::new(slurmctld).arg("-D"));
        cluster.spawn(Command::new(slurmd).args(["-D", "-N", "localhost"]));
        wait_for("the node", || cluster.ask("sinfo").contains("idle"));
        cluster
    }

    fn spawn(&mut self, daemon: &mut Command) {
        let daemon = daemon
            .env("SLURM_CONF", &self.configuration)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        self.daemons.push(daemon.spawn().unwrap());
    }

    fn ask(&self, tool: &str) -> String {
        let output = Command::new(tool)
            .arg("--noheader")
            .env("SLURM_CONF", &self.configuration)
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
fn an_array_runs_merges_and_resubmits_only_what_is_missing() {
    let (Some(munged), Some(slurmctld), Some(slurmd)) = (
        find_or_skip("munged"),
        find_or_skip("slurmctld"),
        find_or_skip("slurmd"),
    ) else {
        return;
    };
    let home = tempfile::tempdir().unwrap();
    if home.path().metadata().unwrap().uid() != 0 {
        assert!(
            std::env::var_os("STABCHECK_REQUIRE_TOOLS").is_none(),
            "Slurm's daemons need root"
        );
        std::io::Write::write_all(
            &mut std::io::stderr(),
            b"skipped: Slurm's daemons need root\n",
        )
        .unwrap();
        return;
    }
    let cluster = Cluster::start(home.path(), [munged, slurmctld, slurmd]);
    let work = home.path().join("it's \"my\" $HOME `work` 100%j");
    fs::create_dir(&work).unwrap();
    fs::write(work.join("a 'spec'.stab"), run("specs mis").stdout).unwrap();
    let submit = || {
        let args = [
            "slurm",
            "--shards",
            "3",
            "--dir",
            "the sweep",
            "--",
            "check",
            "a 'spec'.stab",
            "--up-to",
            "5",
        ];
        let output = command(&args)
            .current_dir(&work)
            .env("SLURM_CONF", &cluster.configuration)
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        wait_for("the jobs", || cluster.ask("squeue").is_empty());
        String::from_utf8(output.stdout).unwrap()
    };
    let (sweep, expected) = (
        work.join("the sweep"),
        run("check mis --up-to 5 --json").stdout,
    );
    assert!(submit().contains("shards 0-2 of 3"));
    assert_eq!(
        fs::read_to_string(sweep.join("report.json")).unwrap(),
        expected
    );
    for name in ["shard-1.journal", "report.json"] {
        fs::remove_file(sweep.join(name)).unwrap();
    }
    assert!(submit().contains("shards 1 of 3"));
    assert_eq!(
        fs::read_to_string(sweep.join("report.json")).unwrap(),
        expected
    );
    assert_eq!(
        fs::read_to_string(sweep.join("shard-1.log"))
            .unwrap()
            .matches("shard 1/3")
            .count(),
        2
    );
    assert!(sweep.join("slurm-1_0.log").exists());
    a_cancelled_job_still_reports(&cluster, home.path());
}

/// `scancel` ends a job as the time limit does. The job has the whole node, and asks for no CPUs.
fn a_cancelled_job_still_reports(cluster: &Cluster, home: &Path) {
    let line = "slurm --shards 1 --dir lo\\ng%j --sbatch=--exclusive -- check mis --nodes 8";
    let submitted = command(&line.split(' ').collect::<Vec<_>>())
        .current_dir(home)
        .env("SLURM_CONF", &cluster.configuration)
        .status();
    assert!(submitted.unwrap().success());
    let read =
        |name: &str| fs::read_to_string(home.join("lo\\ng%j").join(name)).unwrap_or_default();
    wait_for("the shard", || !read("shard-0.journal").is_empty());
    let array = read("jobs").split(',').next().unwrap().to_owned();
    let commands = fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| fs::read_to_string(entry.ok()?.path().join("cmdline")).ok());
    let journal = home.join("lo\\ng%j/shard-0.journal").display().to_string();
    assert!(
        commands
            .filter(|words| words.contains(&journal))
            .any(|words| words.contains("--threads\x002\0"))
    );
    Command::new("scancel")
        .arg(&array)
        .env("SLURM_CONF", &cluster.configuration)
        .status()
        .unwrap();
    wait_for("the jobs", || cluster.ask("squeue").is_empty());
    assert!(
        read("shard-0.log").contains("incomplete: "),
        "{}",
        read("shard-0.log")
    );
    assert!(read("slurm.log").contains("CANCELLED"));
    assert!(read("report.txt").contains("Unfinished: shard 0"));
}

#[test]
fn printing_writes_nothing_and_checks_the_command() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("sweep");
    let slurm = |inner: &[&str]| {
        stabcheck(
            &[
                &[
                    "slurm",
                    "--shards",
                    "4",
                    "--print",
                    "--dir",
                    folder.to_str().unwrap(),
                    "--",
                ],
                inner,
            ]
            .concat(),
        )
    };
    let printed = slurm(&[
        "measure",
        "mis",
        "--up-to",
        "4",
        "--bound",
        "rounds <= 2 * n",
    ])
    .exits_with(0)
    .stdout;
    assert!(
        printed.contains("--bound 'rounds <= 2 * n'") && printed.contains("--array=0-3"),
        "{printed}"
    );
    assert!(!folder.exists());
    slurm(&["check", "miss", "--up-to", "4"])
        .exits_with(2)
        .stderr_mentions("did you mean");
    slurm(&["check", "mis", "--up-to", "4", "--shard", "0/2"]).exits_with(2);
    slurm(&["specs"]).exits_with(2);
}
