//! Types operators, functions and quantifiers, and lowers them to the core language.

use super::builtins::{self, FUNCTIONS, Function};
use super::names::Symbol;
use super::references::Owner;
use super::types::ValueType;
use super::{Checked, TypeChecker, sugar};
use crate::limits::{MAX_DEPTH, too_deep};
use crate::syntax::ast::{self, Aggregate, Name, Prefix};
use crate::{BinaryOp, Diagnostic, Expr, ExprKind, NONE, Set, Span, UnaryOp};

/// Where an expression stands, which decides whether it has a `self`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// A rule, a def or the type of a variable.
    Process,
    Legitimate,
    /// A condition of a lemma.
    Lemma,
    /// A param, a `require`, a bound, or a lemma's set or number of rounds.
    Network,
}

impl Context {
    /// What errors call the place, if it judges a whole configuration and so has no `self`.
    pub fn selfless(self) -> Option<&'static str> {
        match self {
            Context::Legitimate => Some("`legitimate`"),
            Context::Lemma => Some("a lemma"),
            Context::Process | Context::Network => None,
        }
    }
}

pub struct Scope<'c, 'a> {
    pub checker: &'c TypeChecker<'a>,
    pub place: Context,
    /// Outermost first, as `ExprKind::Bound` counts them.
    pub bound: Vec<(&'a str, ValueType)>,
    /// How many expressions are open here.
    pub depth: usize,
    /// How many are open around the calls that led here.
    pub outer_depth: usize,
}

pub type Lowered = Checked<(ExprKind, ValueType)>;

impl<'c, 'a> Scope<'c, 'a> {
    pub fn new(checker: &'c TypeChecker<'a>, place: Context) -> Self {
        Scope {
            checker,
            place,
            bound: Vec::new(),
            depth: 0,
            outer_depth: 0,
        }
    }

    pub fn infer(&mut self, expr: &ast::Expr<'a>) -> Checked<(Expr, ValueType)> {
        use ast::ExprKind as Written;
        let span = expr.span;
        if self.outer_depth + self.depth > MAX_DEPTH {
            return Err(too_deep(self.checker.source, span));
        }
        self.depth += 1;
        let (kind, ty) = match &*expr.kind {
            Written::Integer(value) => Ok((ExprKind::Literal(*value), ValueType::Integer)),
            Written::Bool(value) => Ok((ExprKind::Literal((*value).into()), ValueType::Bool)),
            Written::None => Ok((ExprKind::Literal(NONE), ValueType::Process)),
            Written::Myself => self.myself(span),
            Written::Name(name) => self.reference(None, *name),
            Written::Member(of, name) => self.reference(Some(of), *name),
            Written::Call(of, function, arguments) => {
                self.call(of.as_ref(), *function, arguments, span)
            }
            Written::Weighted(_) => Err(self.misplaced_random(span)),
            Written::Unary(op, operand) => self.unary(*op, operand),
            Written::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right) => {
                self.equality(*op, left, right)
            }
            Written::Binary(op, left, right) => self.binary(*op, left, right),
            Written::Index(table, index) => self.entry(table, index),
            Written::Listed(members) => self.listed(members),
            Written::In(member, set) => self.membership(member, set),
            Written::Range(..) => Err(self.set_as_value(span)),
            Written::If(condition, then, otherwise) => self.conditional(condition, then, otherwise),
            Written::Quantified(quantifier, binder, body) => {
                self.quantified(*quantifier, binder, body)
            }
        }?;
        self.depth -= 1;
        Ok((Expr { kind, span }, ty))
    }

    pub fn expect(&mut self, expr: &ast::Expr<'a>, wanted: &ValueType) -> Checked<Expr> {
        let (lowered, found) = self.infer(expr)?;
        if found.is_like(wanted) {
            Ok(lowered)
        } else {
            Err(self.mismatch(expr.span, wanted, &found))
        }
    }

    /// Checks the binder's set and brings its name into scope.
    pub fn bind(&mut self, binder: &ast::Binder<'a>) -> Checked<Set> {
        let (set, member) = self.set(&binder.set)?;
        self.bound.push((binder.name.text, member));
        Ok(set)
    }

    fn operand(&mut self, expr: &ast::Expr<'a>, wanted: &ValueType) -> Checked<Box<Expr>> {
        self.expect(expr, wanted).map(Box::new)
    }

    fn unary(&mut self, op: Prefix, operand: &ast::Expr<'a>) -> Lowered {
        let ty = if op == Prefix::Not {
            ValueType::Bool
        } else {
            ValueType::Integer
        };
        Ok((sugar::prefixed(op, self.expect(operand, &ty)?), ty))
    }

    fn binary(&mut self, op: BinaryOp, left: &ast::Expr<'a>, right: &ast::Expr<'a>) -> Lowered {
        let (operands, result) = match op {
            BinaryOp::And | BinaryOp::Or => (ValueType::Bool, ValueType::Bool),
            BinaryOp::Distance => (ValueType::Process, ValueType::Integer),
            _ if op.is_comparison() => (ValueType::Integer, ValueType::Bool),
            _ => (ValueType::Integer, ValueType::Integer),
        };
        let mut operand = |expr: &ast::Expr<'a>| match self.infer(expr)? {
            (lowered, found) if found.is_like(&operands) => Ok(Box::new(lowered)),
            (_, found) if op.is_comparison() => Err(self
                .mismatch(expr.span, &operands, &found)
                .note("Booleans, labels and processes compare only with `==` and `!=`")),
            (_, found) => Err(self.mismatch(expr.span, &operands, &found)),
        };
        Ok((
            ExprKind::Binary(op, operand(left)?, operand(right)?),
            result,
        ))
    }

    fn equality(&mut self, op: BinaryOp, left: &ast::Expr<'a>, right: &ast::Expr<'a>) -> Lowered {
        let (left, left_type) = self.value_or_set(left)?;
        let (right, right_type) = self.value_or_set(right)?;
        if !left_type.overlaps(&right_type) {
            return Err(self.incomparable(left.span.to(right.span), &left_type, &right_type));
        }
        let (span, left, right) = (left.span.to(right.span), Box::new(left), Box::new(right));
        let kind = match (left_type, op) {
            (ValueType::Set(_), BinaryOp::Equal) => ExprKind::SameMembers(left, right),
            (ValueType::Set(_), _) => {
                let kind = ExprKind::SameMembers(left, right);
                ExprKind::Unary(UnaryOp::Not, Box::new(Expr { kind, span }))
            }
            _ => ExprKind::Binary(op, left, right),
        };
        Ok((kind, ValueType::Bool))
    }

    fn conditional(
        &mut self,
        condition: &ast::Expr<'a>,
        then: &ast::Expr<'a>,
        otherwise: &ast::Expr<'a>,
    ) -> Lowered {
        let condition = self.operand(condition, &ValueType::Bool)?;
        let (then, ty) = self.value_or_set(then)?;
        let (otherwise, other_type) = self.value_or_set(otherwise)?;
        if !ty.is_like(&other_type) {
            let error = self.mismatch(otherwise.span, &ty, &other_type);
            return Err(error.note("both branches of an `if` have one type"));
        }
        Ok((
            ExprKind::If(condition, Box::new(then), Box::new(otherwise)),
            ty.union(&other_type),
        ))
    }

    fn quantified(
        &mut self,
        quantifier: Aggregate,
        binder: &ast::Binder<'a>,
        body: &ast::Expr<'a>,
    ) -> Lowered {
        let set = self.bind(binder)?;
        let (body, found) = self.infer(body)?;
        let (_, member) = self.bound.pop().expect("the binder is in scope");
        let picks_members = matches!(
            quantifier,
            Aggregate::ArgMin | Aggregate::ArgMax | Aggregate::Filter
        );
        if picks_members && matches!(set, Set::Processes) {
            return Err(self.misused_processes(binder.set.span));
        }
        let (body_type, result) = match quantifier {
            Aggregate::All | Aggregate::Any => (ValueType::Bool, ValueType::Bool),
            Aggregate::Count => (ValueType::Bool, ValueType::Integer),
            Aggregate::Sum | Aggregate::Min | Aggregate::Max => {
                (ValueType::Integer, ValueType::Integer)
            }
            Aggregate::ArgMin | Aggregate::ArgMax => (ValueType::Integer, member),
            Aggregate::Filter => (ValueType::Bool, ValueType::set_of(member)),
        };
        if !found.is_like(&body_type) {
            let error = self.mismatch(body.span, &body_type, &found);
            return Err(
                error.note("a body reaches as far right as it can; parentheses end it sooner")
            );
        }
        Ok((sugar::aggregated(quantifier, set, body), result))
    }

    fn call(
        &mut self,
        of: Owner<'_, 'a>,
        name: Name,
        arguments: &[ast::Expr<'a>],
        span: Span,
    ) -> Lowered {
        let function = builtins::find(FUNCTIONS, name.text).filter(|_| of.is_none());
        let declared = match of {
            Some(_) => Some(self.resolve(of, name)?),
            None => self.checker.names.find(name.text),
        };
        if let (None, Some(Symbol::Def(place))) = (function, declared) {
            return self.use_def(of, name, place, arguments);
        }
        match (function, arguments) {
            (Some(Function::Unary(op)), [operand]) => self.unary(op, operand),
            (Some(Function::Binary(op)), [left, right]) => self.binary(op, left, right),
            (Some(Function::Next), [of]) if self.place.selfless().is_none() => Ok((
                ExprKind::Next(self.operand(of, &ValueType::Process)?),
                ValueType::Process,
            )),
            (function, _) => Err(self.bad_call(function, name, arguments.len(), span)),
        }
    }

    fn bad_call(
        &self,
        function: Option<Function>,
        name: Name,
        given: usize,
        span: Span,
    ) -> Diagnostic {
        let (checker, word) = (self.checker, name.text);
        let takes = |count| checker.error(span, format!("`{word}` takes {count}, not {given}"));
        match function {
            Some(Function::Random) => self.misplaced_random(span),
            Some(Function::Next) if given == 1 => checker
                .error(
                    span,
                    format!(
                        "`next` follows the ports of `self`, and {} has no `self`",
                        self.place.selfless().unwrap_or("this place")
                    ),
                )
                .help("move it into a def, and use that def as `p.NAME`"),
            Some(Function::Unary(_) | Function::Next) => takes("1 argument"),
            Some(Function::Binary(_)) => takes("2 arguments"),
            None => match checker.names.find(word) {
                Some(symbol) => checker.error(
                    name.span,
                    format!("`{word}` is {}, not a function", symbol.noun()),
                ),
                None => checker
                    .error(name.span, format!("unknown function `{word}`"))
                    .suggest(
                        word,
                        FUNCTIONS.iter().map(|&(known, _)| known).chain(
                            checker
                                .names
                                .spellings(|symbol| matches!(symbol, Symbol::Def(_))),
                        ),
                    ),
            },
        }
    }

    fn misplaced_random(&self, span: Span) -> Diagnostic {
        let message =
            "`random` must be the whole right-hand side of an assignment to one variable or entry";
        self.checker
            .error(span, message)
            .help("write `X := random(LOW..HIGH)`")
    }

    pub fn mismatch(&self, span: Span, wanted: &ValueType, found: &ValueType) -> Diagnostic {
        self.checker.error(
            span,
            format!("expected {}, found {}", wanted.noun(), found.noun()),
        )
    }

    pub fn incomparable(&self, span: Span, left: &ValueType, right: &ValueType) -> Diagnostic {
        let labels = &self.checker.names.labels;
        let message = if left.is_like(right) {
            format!(
                "{} and {} have no label in common",
                left.describe(labels),
                right.describe(labels)
            )
        } else {
            format!("cannot compare {} with {}", left.noun(), right.noun())
        };
        self.checker.error(span, message)
    }
}
