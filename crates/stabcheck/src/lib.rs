//! An exhaustive model checker for self-stabilizing protocols.
//!
//! Load a [`Spec`], choose the networks in a [`Check`], and read the [`Report`]:
//!
//! ```
//! use stabcheck::{Check, Spec, Verdict};
//!
//! let spec = Spec::parse(
//!     "agree.stab",
//!     "protocol agree
//!      shared x : 0..2
//!      rule raise: (any q in neighbors: q.x > x) -> x := (max q in neighbors: q.x)
//!      legitimate: all p in processes: all q in p.neighbors: p.x == q.x",
//! )?;
//! assert_eq!(Check::new(&spec).up_to(4).run()?.verdict(), Verdict::Holds);
//!
//! let hsu_huang = Spec::load("hsu_huang")?;
//! let report = Check::new(&hsu_huang).graph("ring:3").daemon("distributed").run()?;
//! assert_eq!(report.verdict(), Verdict::Violated);
//! assert!(report.to_json().contains(r#""convergence": "violated""#));
//! # Ok::<(), stabcheck::Error>(())
//! ```
//!
//! [`Check::measure`] finds worst cases, [`Report::graphs`] has the results on each graph, and
//! [`Report::counterexamples`] gives each [`Computation`] that breaks a claim. `examples/survey.rs`
//! uses all three.
#![deny(missing_docs)]

mod api;
mod cli;
mod library;

pub use api::check::Check;
pub use api::computation::{Computation, Configuration, Value};
pub use api::error::Error;
pub use api::report::{Amount, GraphReport, Report};
pub use api::spec::Spec;
pub use api::words::{Daemon, Fairness, Measure, Property};
#[doc(hidden)]
pub use cli::command_line;
pub use stabcheck_sweep::Verdict;
