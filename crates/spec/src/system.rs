//! A protocol on one network, with its params and domains worked out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use stabcheck_network::Instance;

use crate::{
    Action, Diagnostic, Evaluator, Expr, Fault, NONE, Packing, Packings, Protocol, Reader, Source,
    Span, Type, Value, Variable,
};

/// The most values that one variable may have.
const MAX_DOMAIN: i128 = 1 << 20;

/// The value of each variable of each process: `configuration[process][variable]`.
pub type Configuration = Vec<Vec<Value>>;

/// The values of one variable at one process. Pointers come in port order, after `none`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Range(Value, Value),
    List(Vec<Value>),
}

impl Domain {
    pub fn size(&self) -> usize {
        match self {
            Domain::Range(low, high) => (high - low) as usize + 1,
            Domain::List(values) => values.len(),
        }
    }

    pub fn value(&self, index: usize) -> Value {
        match self {
            Domain::Range(low, _) => low + index as Value,
            Domain::List(values) => values[index],
        }
    }

    pub fn index_of(&self, value: Value) -> Option<usize> {
        match self {
            Domain::Range(low, high) => (*low..=*high)
                .contains(&value)
                .then(|| (value - low) as usize),
            Domain::List(values) => values.iter().position(|&member| member == value),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> + '_ {
        (0..self.size()).map(|index| self.value(index))
    }
}

#[derive(Clone, Debug)]
pub struct System<'a> {
    pub protocol: &'a Protocol,
    pub instance: Instance,
    pub params: Vec<Value>,
    /// `domains[process][variable]`.
    pub domains: Vec<Vec<Domain>>,
    pub packings: Packings,
    /// The names of the params that the user has set.
    pub overridden: Vec<String>,
    /// For each param, a `/` that has rounded it. That matters only to the weights of draws.
    pub rounded_params: Vec<Option<Span>>,
    /// Stored traces may rest on weights that were rounded, and must still open.
    pub allows_rounded_weights: bool,
    pub stop: Option<Stop>,
}

/// Once this is set, an evaluation may end early with a fault or a wrong value. So a result counts
/// only if it is still clear afterwards.
pub type Stop = Arc<AtomicBool>;

/// For expressions that the type checker has shown to read no variable.
struct NoVariables;

impl Reader for NoVariables {
    fn variable(&mut self, _: usize, _: usize) -> Value {
        unreachable!("a constant expression reads no variable")
    }
}

impl<'a> System<'a> {
    /// Binds `protocol` to `instance`, or gives `None` if a `require` leaves the network out.
    /// `overrides` replaces params by name.
    pub fn new(
        protocol: &'a Protocol,
        instance: Instance,
        overrides: &[(String, Value)],
    ) -> Result<Option<Self>, Diagnostic> {
        System::stoppable(protocol, instance, overrides, None)
    }

    pub fn stoppable(
        protocol: &'a Protocol,
        instance: Instance,
        overrides: &[(String, Value)],
        stop: Option<Stop>,
    ) -> Result<Option<Self>, Diagnostic> {
        let mut system = System {
            overridden: Vec::new(),
            rounded_params: Vec::new(),
            allows_rounded_weights: false,
            stop,
            protocol,
            instance,
            params: Vec::new(),
            domains: Vec::new(),
            packings: Packings::default(),
        };
        match system.bind(overrides) {
            Ok(admitted) => Ok(admitted.then_some(system)),
            Err(fault) => Err(fault.explain(&system, &[])),
        }
    }

    fn bind(&mut self, overrides: &[(String, Value)]) -> Result<bool, Box<Fault>> {
        let protocol = self.protocol;
        // A requirement may be what keeps a later param from failing, so each is tested as soon
        // as the params that it uses are known.
        let needs = protocol
            .requirements
            .iter()
            .map(|expr| params_needed(protocol, expr));
        let needs: Vec<usize> = needs.collect();
        let mut assignments = protocol.rules.iter().flat_map(|rule| &rule.assignments);
        let has_weights =
            assignments.any(|assignment| matches!(assignment.source, Source::Weighted(_)));
        for known in 0..=protocol.params.len() {
            for (requirement, &needed) in protocol.requirements.iter().zip(&needs) {
                if needed == known && self.constant(requirement)? == 0 {
                    return Ok(false);
                }
            }
            if let Some(param) = protocol.params.get(known) {
                let given = overrides.iter().rfind(|(name, _)| *name == param.name);
                let value =
                    given.map_or_else(|| self.constant(&param.value), |given| Ok(given.1))?;
                let rounded = match given {
                    None if has_weights => {
                        Evaluator::new(self, &mut NoVariables).constant_rounding(&param.value)?
                    }
                    _ => None,
                };
                self.params.push(value);
                self.rounded_params.push(rounded);
                self.overridden.extend(given.map(|(name, _)| name.clone()));
            }
        }
        for variable in &protocol.variables {
            let packings = (0..self.processes())
                .map_while(|process| self.packing(process, variable).transpose());
            let packings = packings.collect::<Result<_, _>>()?;
            self.packings.0.push(packings);
        }
        for process in 0..self.processes() {
            let domains = protocol
                .variables
                .iter()
                .map(|variable| self.domain(process, variable, &variable.ty));
            let domains = domains.collect::<Result<_, _>>()?;
            self.domains.push(domains);
        }
        Ok(true)
    }

    fn packing(&self, process: usize, variable: &Variable) -> Result<Option<Packing>, Box<Fault>> {
        let (keys, entries) = match &variable.ty {
            Type::Set(member) => (&**member, &Type::Bool),
            Type::PerNeighbor(entry) => (&Type::Neighbor { or_none: false }, &**entry),
            _ => return Ok(None),
        };
        Ok(Some(Packing {
            keys: self.domain(process, variable, keys)?,
            entries: self.domain(process, variable, entries)?,
        }))
    }

    /// `ty` is the type of `variable`, or a part of it.
    fn domain(&self, process: usize, variable: &Variable, ty: &Type) -> Result<Domain, Box<Fault>> {
        Ok(match ty {
            Type::Set(_) | Type::PerNeighbor(_) => {
                let size = self
                    .packing(process, variable)?
                    .and_then(|packing| packing.size());
                let Some(size) = size.filter(|&size| i128::from(size) <= MAX_DOMAIN) else {
                    let cause = format!(
                        "`{}` has more than the limit of {MAX_DOMAIN} values",
                        variable.name
                    );
                    return Err(Fault::new(variable.span, cause));
                };
                Domain::Range(0, size - 1)
            }
            Type::Bool => Domain::Range(0, 1),
            Type::Labels(labels) => Domain::List(labels.clone()),
            Type::Neighbor { or_none } => {
                let neighbors = self.instance.ports[process].iter().map(|&q| q as Value);
                Domain::List(
                    or_none
                        .then_some(NONE)
                        .into_iter()
                        .chain(neighbors)
                        .collect(),
                )
            }
            Type::Range(low, high) => {
                let end = |end| Evaluator::new(self, &mut NoVariables).evaluate(end, process, &[]);
                let (low, high) = (end(low)?, end(high)?);
                let problem = match i128::from(high) - i128::from(low) + 1 {
                    1..=MAX_DOMAIN => return Ok(Domain::Range(low, high)),
                    ..=0 => "is empty".to_owned(),
                    _ => format!("has more than the limit of {MAX_DOMAIN} values"),
                };
                let cause = format!("the domain {low}..{high} of `{}` {problem}", variable.name);
                return Err(Fault::new(variable.span, cause));
            }
        })
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.load(Relaxed))
    }

    pub fn processes(&self) -> usize {
        self.instance.ports.len()
    }

    /// The value of an expression over params and graph constants.
    pub fn constant(&self, expr: &Expr) -> Result<Value, Box<Fault>> {
        Evaluator::new(self, &mut NoVariables).evaluate(expr, 0, &[])
    }

    /// What the daemon may make `process` do. Empty if it is disabled.
    pub fn actions(
        &self,
        mut at: &[Vec<Value>],
        process: usize,
    ) -> Result<Vec<Action>, Box<Fault>> {
        Evaluator::new(self, &mut at).actions(process)
    }

    pub fn is_legitimate(&self, mut at: &[Vec<Value>]) -> Result<bool, Box<Fault>> {
        Ok(Evaluator::new(self, &mut at).evaluate(&self.protocol.legitimate, 0, &[])? != 0)
    }
}

/// How many of the params, from the first, must be known to evaluate `expr`.
fn params_needed(protocol: &Protocol, expr: &Expr) -> usize {
    let used = protocol
        .reachable([expr])
        .into_iter()
        .filter_map(|expr| match expr.kind {
            crate::ExprKind::Param(param) => Some(param + 1),
            _ => None,
        });
    used.max().unwrap_or(0)
}
