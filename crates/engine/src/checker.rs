//! The way into the engine: the claims of one instance, or of all its port numberings.
//!
//! **All numberings at once.** Call a pointer *scanning* if it changes only by `x := next(x)`, in a
//! spec where `next` occurs nowhere else. Let it advance to *any* other neighbor, and require that
//! a pointer that advances forever visits every neighbor. Each step and each fair end component
//! under a real numbering is then one of this system. More moves make fewer configurations safe or
//! silent, so if `closure`, `convergence` or `silence` holds here, it holds under every numbering.
//! If it fails here, that shows nothing, and the real numberings are checked one by one.

use std::sync::Arc;

use stabcheck_network::Labeling;
use stabcheck_spec::{Amount, Claim, Configuration, Measure, System, Value};
use stabcheck_trace::{Alpha, Trace};

use crate::dense::Reachable;
use crate::limits::{Budget, or_gave_up};
use crate::local::{Model, Ports, TableCache};
use crate::measure::{Gauge, Interest};
use crate::method::{Answer, Schedule};
use crate::predicate::{Formula, rule_out_faults};
use crate::reasoning::{CaseModel, Solver, sources};
use crate::{Attempt, Effort, GaveUp, Halt, Limits, Plan, Reduction};

#[derive(Clone, Debug)]
pub enum Conclusion {
    /// For `neighbor_complete`, with the witness of each process.
    Holds(Vec<Alpha>),
    Violated(Box<Trace>),
    GaveUp(GaveUp),
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub conclusion: Conclusion,
    pub effort: Effort,
}

/// The worst case of one measure on one instance.
pub struct Measured {
    pub amount: Amount,
    /// Present at least where the caller's [`Interest`] needs it.
    pub witness: Option<Trace>,
    pub effort: Effort,
}

/// Checks instances of one plan. Each thread has its own.
pub struct Checker<'a> {
    plan: &'a Plan<'a>,
    cache: TableCache,
}

impl<'a> Checker<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Checker {
            plan,
            cache: TableCache::default(),
        }
    }

    /// Compiles the instance. That evaluates every local view, so any fault of the spec shows here.
    pub(crate) fn compile<'s>(
        &mut self,
        system: &'s System<'s>,
        ports: Ports,
        limits: &Limits,
    ) -> Attempt<Model<'s>>
    where
        'a: 's,
    {
        let model = Model::new(system, &self.plan.usage, ports, &mut self.cache, limits)?;
        rule_out_faults(system, &system.protocol.legitimate, &[], limits)?;
        Ok(model)
    }

    /// One finding for each claim, on this one instance.
    pub fn check(
        &mut self,
        system: &System,
        claims: &[Claim],
        limits: &Limits,
    ) -> Attempt<Vec<Finding>> {
        self.check_as(system, Ports::Real, claims, limits)
    }

    /// One finding for each claim, over all numberings of `labeling`, whose instance is that
    /// of `system`. `overrides` are the params given to it.
    pub fn check_numberings(
        &mut self,
        system: &System,
        labeling: &Labeling,
        overrides: &[(String, Value)],
        claims: &[Claim],
        limits: &Limits,
    ) -> Attempt<Vec<Finding>> {
        let mut findings = self.check_as(system, Ports::Any, claims, limits)?;
        let mut open = Vec::new();
        for (index, finding) in findings.iter_mut().enumerate() {
            match finding.conclusion {
                Conclusion::Holds(_) | Conclusion::Violated(_) => {
                    finding.effort.reductions = finding.effort.reductions.with(Reduction::AllPorts);
                }
                Conclusion::GaveUp(_) => {
                    finding.conclusion = Conclusion::Holds(Vec::new());
                    finding.effort = Effort {
                        visited: finding.effort.visited,
                        trials: std::mem::take(&mut finding.effort.trials),
                        ..Effort::default()
                    };
                    open.push(index);
                }
            }
        }
        if open.is_empty() {
            return Ok(findings);
        }
        let stop = limits.clone();
        for instance in
            labeling.numberings(self.plan.numberings(), Arc::new(move || stop.stopped()))
        {
            let system =
                System::stoppable(system.protocol, instance, overrides, system.stop.clone())
                    .map_err(Halt::Fault)?;
            limits.poll()?;
            let system = system.expect("a requirement cannot see ports");
            let wanted: Vec<Claim> = open.iter().map(|&index| claims[index]).collect();
            for (&index, found) in open.iter().zip(self.check(&system, &wanted, limits)?) {
                // The witnesses that are kept are those of the first numbering.
                if !matches!((&findings[index].conclusion, &found.conclusion), (Conclusion::Holds(kept), Conclusion::Holds(_)) if !kept.is_empty())
                {
                    findings[index].conclusion = found.conclusion;
                }
                findings[index].effort.add(found.effort);
            }
            open.retain(|&index| matches!(findings[index].conclusion, Conclusion::Holds(_)));
            if open.is_empty() {
                break;
            }
        }
        limits.poll()?;
        Ok(findings)
    }

    /// One finding for each claim, on what `start` can reach. Its size is the effort's `visited`.
    pub fn check_from(
        &mut self,
        system: &System,
        start: &Configuration,
        claims: &[Claim],
        limits: &Limits,
    ) -> Attempt<Vec<Finding>> {
        let plan = self.plan;
        let mut decide_all = || {
            let model = self.compile(system, Ports::Real, limits)?;
            let origin = model.pack_all(start);
            let reachable = Reachable::new(&model, &origin, plan.movers(), limits)?;
            let mut schedule = Schedule::new(plan, &model, limits);
            let reductions = plan
                .serializes()
                .then_some(Reduction::Serialization)
                .into_iter()
                .collect();
            let effort = Effort {
                visited: reachable.size() as u128,
                reductions,
                ..Effort::default()
            };
            let decide = |&claim: &Claim| {
                let answer = match reachable.decide(claim, plan.scheduler.is_fair()) {
                    Err(Halt::GaveUp(GaveUp::NotApplicable)) => {
                        schedule.decide(claim, Some(&origin), &mut Effort::default())
                    }
                    found => found.map(Answer::of_search),
                };
                Ok(Finding {
                    conclusion: conclude(plan, &model, claim, answer, limits)?,
                    effort: effort.clone(),
                })
            };
            claims.iter().map(decide).collect()
        };
        or_all_given_up(decide_all(), claims)
    }

    /// For each measure its worst case on this one instance, or why there is none.
    pub fn measure(
        &mut self,
        system: &System,
        measures: &[Measure],
        interest: &dyn Interest,
        limits: &Limits,
    ) -> Attempt<Vec<Result<Measured, GaveUp>>> {
        let plan = self.plan;
        let model = match or_gave_up(self.compile(system, Ports::Real, limits))? {
            Ok(model) => model,
            Err(reason) => return Ok(measures.iter().map(|_| Err(reason.clone())).collect()),
        };
        let gauge = Gauge {
            plan,
            model: &model,
            limits,
            interest,
            explorer: Default::default(),
        };
        let take = |&measure: &Measure| {
            let mut effort = Effort::default();
            let worst = gauge.worst(measure, &mut effort);
            limits.poll()?;
            let (amount, evidence) = match worst {
                Err(Halt::GaveUp(reason)) => return Ok(Err(reason)),
                worst => worst?,
            };
            let evidence = evidence.filter(|_| interest.needs_witness(measure, &amount));
            let witness = evidence
                .map(|evidence| evidence.trace(&model, plan.scheduler, measure.to_string()))
                .transpose()?;
            Ok(Ok(Measured {
                amount,
                witness,
                effort,
            }))
        };
        measures.iter().map(take).collect()
    }

    /// For each shared state of `focus`, a legitimate silent configuration with it, if there is one
    /// in which the first of each pair in `unread` never reads the second.
    pub fn sources(
        &mut self,
        system: &System,
        unread: &[(usize, usize)],
        focus: usize,
        limits: &Limits,
    ) -> Attempt<Vec<Configuration>> {
        let model = self.compile(system, Ports::Real, limits)?;
        let solver = Solver {
            network: &CaseModel::new(&model)?,
            formula: &Formula::legitimate(system),
        };
        let found = sources(
            &solver,
            unread,
            focus,
            &mut Budget::new(Budget::LARGEST, limits),
        )?;
        Ok(found.iter().map(|states| model.unpack(states)).collect())
    }

    fn check_as(
        &mut self,
        system: &System,
        ports: Ports,
        claims: &[Claim],
        limits: &Limits,
    ) -> Attempt<Vec<Finding>> {
        let plan = self.plan;
        let findings = self.compile(system, ports, limits).and_then(|model| {
            let mut schedule = Schedule::new(plan, &model, limits);
            let decide = |&claim: &Claim| {
                let mut effort = Effort::default();
                let answer = match schedule.decide(claim, None, &mut effort) {
                    // A counterexample counts only if it comes with a real numbering under which it is one.
                    Ok(Answer::Violated(evidence))
                        if ports == Ports::Any && evidence.ports.is_none() =>
                    {
                        effort.trials.iter_mut().for_each(|trial| {
                            trial.gave_up.get_or_insert(GaveUp::NeedsRealNumbering);
                        });
                        Ok(Answer::GaveUp(GaveUp::NeedsRealNumbering))
                    }
                    answer => answer,
                };
                Ok(Finding {
                    conclusion: conclude(plan, &model, claim, answer, limits)?,
                    effort,
                })
            };
            claims.iter().map(decide).collect()
        });
        or_all_given_up(findings, claims)
    }
}

fn or_all_given_up(findings: Attempt<Vec<Finding>>, claims: &[Claim]) -> Attempt<Vec<Finding>> {
    match findings {
        Err(Halt::GaveUp(reason)) => Ok(vec![
            Finding {
                conclusion: Conclusion::GaveUp(reason),
                effort: Effort::default()
            };
            claims.len()
        ]),
        findings => findings,
    }
}

fn conclude(
    plan: &Plan,
    model: &Model,
    claim: Claim,
    answer: Attempt<Answer>,
    limits: &Limits,
) -> Attempt<Conclusion> {
    // Loops break early on a stop, so what they found then means nothing.
    limits.poll()?;
    Ok(match or_gave_up(answer)?.unwrap_or_else(Answer::GaveUp) {
        Answer::Holds(alphas) => Conclusion::Holds(alphas),
        Answer::Violated(evidence) => Conclusion::Violated(Box::new(evidence.trace(
            model,
            plan.scheduler,
            claim.name(plan.protocol),
        )?)),
        Answer::GaveUp(reason) => Conclusion::GaveUp(reason),
    })
}
