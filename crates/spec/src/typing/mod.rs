//! From a syntax tree to a [`Protocol`]: names, types, and what each expression may read.

mod builtins;
mod calls;
mod collections;
mod constancy;
mod defs;
mod expressions;
mod lemmas;
mod locality;
mod names;
mod order;
mod references;
mod rules;
mod sugar;
mod types;

use std::cell::RefCell;

use stabcheck_network::Knowledge;

use crate::syntax::ast::{self, NetworkWord};
use crate::{
    Bound, Daemon, Diagnostic, Expr, Fairness, Param, Property, Protocol, Scheduler, SourceFile,
    Span, Type, Variable,
};
use defs::CheckedDefs;
use expressions::{Context, Scope};
use names::Names;
use order::Declaration;
use types::ValueType;

type Checked<T> = Result<T, Diagnostic>;

/// What is known about the whole spec while one of its expressions is checked.
struct TypeChecker<'a> {
    source: &'a SourceFile,
    spec: &'a ast::Spec<'a>,
    names: Names<'a>,
    /// For each param as declared, its index in `Protocol::params`.
    param_slots: Vec<usize>,
    defs: RefCell<CheckedDefs>,
}

pub fn check(spec: &ast::Spec, source: &SourceFile) -> Checked<Protocol> {
    let mut checker = TypeChecker {
        source,
        spec,
        names: Names::declare(spec, source)?,
        param_slots: vec![0; spec.params.len()],
        defs: RefCell::default(),
    };
    let params = checker.params_and_defs()?;
    let protocol = checker.protocol(params)?;
    constancy::check(&protocol)?;
    locality::check(&protocol)?;
    Ok(protocol)
}

impl<'a> TypeChecker<'a> {
    /// Checks each param and def after those that it uses.
    fn params_and_defs(&mut self) -> Checked<Vec<Param>> {
        let mut params = Vec::new();
        for item in order::by_dependency(self.spec, &self.names, self.source)? {
            match item {
                Declaration::Param(index) => {
                    let ast::Definition { name, body, .. } = &self.spec.params[index];
                    let value = self.whole(body, Context::Network, &ValueType::Integer)?;
                    self.param_slots[index] = params.len();
                    params.push(Param {
                        name: name.text.to_owned(),
                        value,
                    });
                }
                Declaration::Def(index) if self.spec.defs[index].arguments.is_empty() => {
                    self.def((index, Vec::new()), 0)?;
                }
                // Its calls give the types of its arguments.
                Declaration::Def(_) => {}
            }
        }
        Ok(params)
    }

    fn protocol(self, params: Vec<Param>) -> Checked<Protocol> {
        let spec = self.spec;
        let variables = (0..spec.variables.len()).map(|index| self.variable(index));
        let variables = variables.collect::<Checked<_>>()?;
        let requirements = spec.requirements.iter();
        let requirements = requirements.map(|e| self.whole(e, Context::Network, &ValueType::Bool));
        let requirements = requirements.collect::<Checked<_>>()?;
        let rules = self.rules()?;
        let legitimate = self.legitimate()?;
        let bounds = spec
            .bounds
            .iter()
            .map(|bound| self.bound(bound))
            .collect::<Checked<_>>()?;
        let lemmas = self.lemmas()?;
        let has = |word| spec.network.contains(&word);
        Ok(Protocol {
            source: self.source.clone(),
            name: spec.name.to_owned(),
            knowledge: Knowledge {
                colored: has(NetworkWord::Colored),
                identified: has(NetworkWord::Identified),
                rooted: has(NetworkWord::Rooted),
                dag: has(NetworkWord::Dag),
                ring: has(NetworkWord::Ring),
            },
            requirements,
            scheduler: spec.scheduler.unwrap_or(Scheduler {
                daemon: Daemon::Distributed,
                fairness: Fairness::Fair,
            }),
            params,
            variables,
            labels: self
                .names
                .labels
                .iter()
                .map(|&label| label.to_owned())
                .collect(),
            defs: self.defs.into_inner().into_defs(),
            rules,
            first_rule_wins: !spec.priority_none,
            legitimate,
            claims: claims(&spec.claims),
            bounds,
            lemmas,
        })
    }

    fn variable(&self, index: usize) -> Checked<Variable> {
        let declared = &self.spec.variables[index];
        let ty = self.variable_type(&declared.ty)?;
        let name = declared.name.text.to_owned();
        Ok(Variable {
            name,
            shared: declared.shared,
            ty,
            span: declared.span,
        })
    }

    fn variable_type(&self, ty: &'a ast::Type<'a>) -> Checked<Type> {
        let end = |end| self.whole(end, Context::Process, &ValueType::Integer);
        Ok(match ty {
            ast::Type::Bool => Type::Bool,
            ast::Type::Range(low, high) => Type::Range(end(low)?, end(high)?),
            ast::Type::Labels(labels) => Type::Labels(self.names.label_values(labels)),
            &ast::Type::Neighbor { or_none } => Type::Neighbor { or_none },
            ast::Type::Set(member) => Type::Set(Box::new(self.variable_type(member)?)),
            ast::Type::PerNeighbor(entry) => {
                Type::PerNeighbor(Box::new(self.variable_type(entry)?))
            }
        })
    }

    fn is_per_neighbor(&self, variable: usize) -> bool {
        matches!(self.spec.variables[variable].ty, ast::Type::PerNeighbor(_))
    }

    fn legitimate(&self) -> Checked<Expr> {
        let Some(predicate) = &self.spec.legitimate else {
            return Err(self
                .error(self.spec.header, "the spec has no `legitimate` statement")
                .help(
                    "say which configurations are correct: `legitimate: all p in processes: ...`",
                ));
        };
        self.whole(predicate, Context::Legitimate, &ValueType::Bool)
    }

    fn bound(&self, bound: &'a ast::Bound<'a>) -> Checked<Bound> {
        let limit = self.whole(&bound.limit, Context::Network, &ValueType::Integer)?;
        Ok(Bound {
            measure: bound.measure,
            relation: bound.relation,
            limit,
            span: bound.span,
        })
    }

    /// Checks an expression that is part of no other.
    fn whole(&self, expr: &'a ast::Expr<'a>, place: Context, ty: &ValueType) -> Checked<Expr> {
        let expr = Scope::new(self, place).expect(expr, ty)?;
        self.defs.borrow().check_extent(&expr, self.source)?;
        Ok(expr)
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span, message)
    }
}

fn claims(written: &[Property]) -> Vec<Property> {
    let mut claims = Vec::new();
    for claim in written {
        if !claims.contains(claim) {
            claims.push(*claim);
        }
    }
    if claims.is_empty() {
        vec![Property::Closure, Property::Convergence]
    } else {
        claims
    }
}
