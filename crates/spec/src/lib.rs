//! The spec language: text becomes a typed [`Protocol`], a protocol on one network becomes a
//! [`System`], and the plain [`Evaluator`] defines what both mean.
//!
//! Internal to stabcheck: this crate has no stable API.

mod amount;
mod datum;
mod diagnostic;
mod evaluator;
mod expr;
mod fault;
mod lemma;
mod limits;
mod operators;
mod packing;
mod protocol;
mod reads;
mod source;
mod syntax;
mod system;
mod typing;
mod vocabulary;

pub use amount::Amount;
pub use datum::Datum;
pub use diagnostic::Diagnostic;
pub use evaluator::{Action, Evaluator, MAX_VISITS, Reader, Update};
pub use expr::{
    BinaryOp, Constant, Expr, ExprKind, GraphConstant, NONE, Quantifier, Set, UnaryOp, Value,
};
pub use fault::Fault;
pub use lemma::{Claim, Condition, Lemma, Mode};
pub use packing::{Packing, Packings};
pub use protocol::{Assignment, Bound, Def, Param, Protocol, Rule, Source, Type, Variable};
pub use reads::Reads;
pub use source::{SourceFile, Span};
pub use system::{Configuration, Domain, Stop, System};
pub use vocabulary::{Daemon, Fairness, Measure, Property, Relation, Scheduler, Target};

/// Parses and type-checks a spec. `file` names it in diagnostics.
pub fn compile(file: &str, text: &str) -> Result<Protocol, Diagnostic> {
    let source = SourceFile {
        name: file.to_owned(),
        text: syntax::as_it_looks(text),
    };
    typing::check(&syntax::parse(&source)?, &source)
}
