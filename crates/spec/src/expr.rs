//! The core language: typed expressions, with every name resolved and all sugar gone.

use crate::Span;

/// Any value. A Boolean is 0 or 1, a label is its index in `Protocol::labels`, and a process is
/// its node number or [`NONE`].
pub type Value = i64;

/// The pointer value `none`.
pub const NONE: Value = -1;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Value),
    Param(usize),
    Graph(GraphConstant),
    /// `self`. A bare variable, constant or def is a member of `Myself`.
    Myself,
    /// A bound variable, counted from the outermost binder of the enclosing rule, def or
    /// statement. A rule's `for` variable is number 0.
    Bound(usize),
    /// A variable of a process, by its index in `Protocol::variables`.
    Variable(Box<Expr>, usize),
    Constant(Box<Expr>, Constant),
    /// A def evaluated at a process, by its index in `Protocol::defs`. The arguments become its
    /// first bound variables.
    Def(Box<Expr>, usize, Vec<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Quantified(Quantifier, Box<Set>, Box<Expr>),
    /// The neighbor of `self` on the port after the operand's.
    Next(Box<Expr>),
    /// `x[q]`: a `Variable` with a value per neighbor, and the neighbor.
    Entry(Box<Expr>, Box<Expr>),
    /// `{a, b}`. Like any set, it is no [`Value`]: only its members are.
    Listed(Vec<Expr>),
    /// `member in set`.
    Member(Box<Expr>, Box<Expr>),
    /// `==` between sets.
    SameMembers(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Debug)]
pub enum Set {
    Neighbors(Expr),
    Outgoing(Expr),
    Incoming(Expr),
    Range(Expr, Expr),
    Processes,
    /// An expression that is a set.
    Computed {
        set: Expr,
        of_processes: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GraphConstant {
    Nodes,
    Edges,
    MaxDegree,
    Diameter,
    LongestPath,
    Colors,
}

/// What the network tells a process about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Degree,
    Color,
    Id,
    Root,
    Pred,
    Succ,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Abs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    CeilDivide,
    Min,
    Max,
    Distance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Any,
    Sum,
    Min,
    Max,
    /// The first member with the least body. Neighbors come in the order of the ports.
    ArgMin,
    /// The set of the members whose body holds.
    Filter,
    /// Pairs each member with its body, in [`crate::Source::Each`].
    Each,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(
            self,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual
        )
    }
}

impl Set {
    pub fn holds_processes(&self) -> bool {
        match self {
            Set::Range(..) => false,
            Set::Computed { of_processes, .. } => *of_processes,
            _ => true,
        }
    }

    /// The expressions that the set is made from.
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Set::Neighbors(of) | Set::Outgoing(of) | Set::Incoming(of) => vec![of],
            Set::Range(low, high) => vec![low, high],
            Set::Computed { set, .. } => vec![set],
            Set::Processes => Vec::new(),
        }
    }
}

impl Expr {
    /// The direct subexpressions. The body of a def is not one.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | Param(_) | Graph(_) | Myself | Bound(_) => Vec::new(),
            Variable(of, _) | Constant(of, _) | Unary(_, of) | Next(of) => vec![of],
            Def(of, _, arguments) => [&**of].into_iter().chain(arguments).collect(),
            Binary(_, left, right)
            | Entry(left, right)
            | Member(left, right)
            | SameMembers(left, right) => vec![left, right],
            Listed(members) => members.iter().collect(),
            If(condition, then, otherwise) => vec![condition, then, otherwise],
            Quantified(_, set, body) => [set.operands(), vec![body]].concat(),
        }
    }
}
