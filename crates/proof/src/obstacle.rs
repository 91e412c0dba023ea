//! Why a proof cannot be made or checked, and what may be spent on it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stabcheck_spec::{Diagnostic, Fault, Protocol, Span, Stop};

#[derive(Clone, Debug)]
pub enum Obstacle {
    /// A part of the spec that no star can see, or that can fail in one.
    Beyond(Diagnostic),
    /// What there is too much of.
    TooLarge(String),
    /// The work allowed is spent.
    OutOfWork,
    Stopped,
    /// What is wrong with a certificate.
    Wrong(String),
}

pub type Proving<T> = Result<T, Obstacle>;

impl Obstacle {
    pub(crate) fn beyond(protocol: &Protocol, span: Span, cause: impl Into<String>) -> Obstacle {
        Obstacle::Beyond(Diagnostic::warning(&protocol.source, span, cause))
    }

    pub(crate) fn of_fault(protocol: &Protocol, fault: &Fault) -> Obstacle {
        let culprit = match fault.rule {
            Some((_, rule)) => format!("rule `{}`", protocol.rules[rule].name),
            None => "this".to_owned(),
        };
        let cause = format!("{culprit} can fail in some neighborhood: {}", fault.cause);
        Obstacle::beyond(protocol, fault.span, cause)
    }
}

pub struct Means {
    pub stop: Stop,
    /// In bytes.
    pub memory: u64,
    /// The number of views that may be looked at.
    work: u64,
    spent: AtomicU64,
}

impl Means {
    pub fn new(stop: Stop, memory: u64, work: u64) -> Means {
        let spent = 0.into();
        Means {
            stop,
            memory,
            work,
            spent,
        }
    }

    /// An evaluation may have gone wrong after a stop, so a result counts only if this passes later.
    pub fn spend(&self, views: u64) -> Proving<()> {
        let before = self.spent.fetch_add(views, Relaxed);
        if self.stop.load(Relaxed) {
            Err(Obstacle::Stopped)
        } else if before.saturating_add(views) > self.work {
            Err(Obstacle::OutOfWork)
        } else {
            Ok(())
        }
    }

    /// Fails unless each thread can hold `count` things of about this size.
    pub fn hold(&self, count: usize, bytes: usize) -> Proving<()> {
        let needed = count.saturating_mul(bytes * rayon::current_num_threads());
        if needed as u64 > self.memory {
            return Err(Obstacle::TooLarge(
                "a star needs more memory than allowed".into(),
            ));
        }
        Ok(())
    }
}
