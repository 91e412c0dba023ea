//! Threads, memory and time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use stabcheck_engine::Limits;

use crate::error::{Error, Result};
use crate::memory;
use crate::notes::note;

const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
/// Evaluation recurses over expressions and decision diagrams, never over the state space.
const STACK_SIZE: usize = 16 << 20;
const GRACE: Duration = Duration::from_millis(400);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Each limit has a default that suits the machine.
#[derive(Clone, Debug, Default)]
pub struct Resources {
    pub threads: Option<u16>,
    /// In bytes.
    pub memory: Option<u64>,
    pub timeout: Option<Duration>,
    /// Stops the run when set.
    pub stop: Arc<AtomicBool>,
}

impl Resources {
    /// Runs `work` on a thread pool of its own, with the clock running.
    pub fn run<T: Send>(&self, work: impl FnOnce(&Limits) -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0).into())
            .stack_size(STACK_SIZE);
        let pool = pool
            .build()
            .map_err(|cause| Error::new(format!("cannot start the threads: {cause}")))?;
        let limits = Limits {
            memory: self.memory_limit(pool.current_num_threads()),
            activity: Arc::default(),
            stop: Arc::clone(&self.stop),
            alone: true,
        };
        let (_running, finished) = mpsc::channel::<()>();
        if let Some(timeout) = self.timeout {
            let stop = Arc::clone(&self.stop);
            std::thread::spawn(move || {
                if finished.recv_timeout(timeout) == Err(mpsc::RecvTimeoutError::Timeout) {
                    stop.store(true, Relaxed);
                }
            });
        }
        pool.install(|| work(&limits))
    }

    /// A fifth is kept back for what the engine does not count.
    fn memory_limit(&self, threads: usize) -> u64 {
        let enforced = memory::enforced(threads).unwrap_or(u64::MAX);
        match self.memory {
            Some(asked) if asked <= enforced => asked,
            Some(_) => {
                note(format!(
                    "--memory is more than this process may take, so the limit is {}",
                    show_size((enforced / 5 * 4).into())
                ));
                enforced / 5 * 4
            }
            None => enforced.min(memory::available()) / 5 * 4,
        }
    }
}

/// Runs `work`, which may go on a little after a `stop`. Its flag is set when that time is up.
pub fn with_grace<T>(stop: &AtomicBool, work: impl FnOnce(&Arc<AtomicBool>) -> T) -> T {
    let overdue = &Arc::new(AtomicBool::new(false));
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let goes_on_for =
                |time| finished.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout);
            while !stop.load(Relaxed) && goes_on_for(POLL_INTERVAL) {}
            overdue.store(goes_on_for(GRACE), Relaxed);
        });
        work(overdue)
    })
}

/// Runs `work`, which cannot be interrupted, on a thread of its own, and gives up waiting for it
/// once the run is `stopped`.
pub fn unless_stopped<T: Send + 'static>(
    stopped: &dyn Fn() -> bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, result) = mpsc::channel();
    let worker = std::thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || drop(sender.send(work())))
        .expect("a thread can be started");
    loop {
        match result.recv_timeout(POLL_INTERVAL) {
            Ok(value) => return Some(value),
            Err(mpsc::RecvTimeoutError::Timeout) if stopped() => return None,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(worker.join().expect_err("it sent nothing"))
            }
        }
    }
}

pub fn show_size(bytes: u128) -> String {
    let power = (bytes.max(1).ilog2() / 10) as usize;
    match UNITS.get(power) {
        Some(unit) if power == 0 => format!("{bytes} {unit}"),
        Some(unit) => format!("{:.1} {unit}", bytes as f64 / 1024f64.powi(power as i32)),
        None => "1024 EiB".to_owned(),
    }
}
