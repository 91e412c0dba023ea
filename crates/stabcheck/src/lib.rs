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
#![deny(missing_docs)]

mod api;
mod cli;
mod error;
mod files;
mod graph_files;
mod job;
mod journal;
mod memory;
mod notes;
mod paper;
mod params;
mod question;
mod report;
mod resources;
mod selection;
mod single;
mod slurm;
mod spec;
mod splice;
mod sweep;
mod tally;
mod witness;
mod wording;

pub use api::Check;
#[doc(hidden)]
pub use cli::command_line;
pub use error::Error;
pub use report::{Report, Verdict};
pub use spec::Spec;
