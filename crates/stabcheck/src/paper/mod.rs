//! An audit of the paper that the built-in protocols come from, computed on the spot.

mod statements;

use std::sync::Arc;

use clap::Parser;
use stabcheck_engine::{Halt, Limits};
use stabcheck_network::{Colorings, Instance, Knowledge, labelings};
use stabcheck_spec::Protocol;
use stabcheck_trace::Trace;

use statements::{Scope, Test};
pub use statements::{Statement, statements};

use crate::error::{Error, Result};
use crate::job::{Job, ModelFlags, SearchFlags};
use crate::question::Question;
use crate::selection::{Needs, Networks};
use crate::splice::Splicer;
use crate::wording::plural;
use crate::{Report, Spec, Verdict, spec, sweep};

/// What came of testing one statement.
pub struct Outcome {
    pub networks: String,
    pub verdict: Verdict,
    pub tightest: String,
    pub trace: Option<Trace>,
}

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    networks: Networks,
    #[command(flatten)]
    search: SearchFlags,
}

pub struct Audit<'a> {
    pub deep: bool,
    pub limits: &'a Limits,
}

fn extended(name: &str, more: &str) -> Result<Protocol> {
    Ok(Spec::parse(name, &format!("{}{more}", spec::built_in(name)?))?.protocol)
}

impl Audit<'_> {
    pub fn test(&self, statement: &Statement) -> Result<Outcome> {
        match statement.test {
            Test::Check(name, more, claims, scope) => {
                let protocol = extended(name, more)?;
                let claims: Vec<String> = claims.iter().map(|&claim| claim.to_owned()).collect();
                Ok(self
                    .run(&protocol, Question::claims(&protocol, &claims)?, scope)?
                    .1)
            }
            Test::Bound(name, bound, scope) | Test::Attained(name, bound, scope) => {
                let protocol = extended(name, &format!("bound {bound}\n"))?;
                let (report, mut outcome) = self.run(
                    &protocol,
                    Question::bounds(&protocol, protocol.bounds.len() - 1),
                    scope,
                )?;
                let Some((graph, margin)) = report.tightest() else {
                    return Ok(outcome);
                };
                outcome.tightest = format!("{graph}: {}, bound {}", margin.amount, margin.limit);
                if matches!(statement.test, Test::Attained(..)) && margin.slack() != 0.0 {
                    outcome.verdict = Verdict::Violated;
                }
                Ok(outcome)
            }
            Test::Formula(text, measure, formula, scope) => {
                let protocol = Spec::parse("spec", text)?.protocol;
                let (report, mut outcome) =
                    self.run(&protocol, vec![Question::Measure(measure, None)], scope)?;
                let mut amounts = report
                    .amounts()
                    .map(|(graph, amount)| (amount.approximate() - formula(&graph), graph, amount));
                let differing = amounts.find(|(difference, ..)| difference.abs() > 1e-9);
                outcome.tightest = differing
                    .as_ref()
                    .map_or("equal on every graph".to_owned(), |(_, graph, amount)| {
                        format!("{graph}: {amount}")
                    });
                outcome.verdict = if differing.is_some() {
                    Verdict::Violated
                } else {
                    outcome.verdict
                };
                Ok(outcome)
            }
            Test::Splice(theorem, names) => self.splice(theorem, names),
            Test::ColorsOrient => self.colors_orient(),
        }
    }

    fn run(
        &self,
        protocol: &Protocol,
        questions: Vec<Question>,
        scope: Scope,
    ) -> Result<(Report, Outcome)> {
        let scope = scope[usize::from(self.deep)];
        let flags = Flags::parse_from(scope.split_whitespace());
        let job = Job::new(protocol, &ModelFlags::default(), &flags.search, questions);
        let selection = flags
            .networks
            .select(job.needs(), &|| self.limits.stopped())?;
        let networks = format!(
            "{} ({})",
            scope
                .replace("--graph ", "")
                .replace("--instances ", "")
                .replace("--up-to", "up to"),
            plural(selection.len(), "graph")
        );
        let report = sweep::run(job, selection.into(), self.limits, sweep::Extras::NONE)?;
        let trace = report
            .violations()
            .chain(report.witnesses())
            .next()
            .cloned();
        let tightest = report
            .smallest_failing()
            .map(|graph| format!("fails on {graph}"))
            .unwrap_or_default();
        let outcome = Outcome {
            networks,
            verdict: report.verdict(),
            tightest,
            trace,
        };
        Ok((report, outcome))
    }

    /// No search can prove an impossibility. This shows that its construction works.
    fn splice(&self, theorem: u8, names: [&str; 3]) -> Result<Outcome> {
        let largest = if self.deep { 4 } else { 3 };
        let networks = format!("both cases, Delta 2 to {largest}, on {}", names.join(", "));
        let mut outcome = Outcome {
            networks,
            verdict: Verdict::Holds,
            tightest: "each splice is silent and illegitimate".to_owned(),
            trace: None,
        };
        for name in names {
            let protocol = &extended(name, "")?;
            for (delta, case) in (2..=largest).flat_map(|delta| [(delta, 1), (delta, 2)]) {
                let splicer = Splicer {
                    protocol,
                    scheduler: protocol.scheduler,
                    params: Vec::new(),
                    theorem,
                    delta,
                };
                match splicer.splice(case, self.limits) {
                    Ok(Ok(trace)) => outcome.trace = outcome.trace.or(Some(trace)),
                    Ok(Err(premise)) => {
                        (outcome.verdict, outcome.tightest) = (Verdict::Incomplete, premise)
                    }
                    Err(Halt::Fault(fault)) => return Err(Error::in_spec(fault)),
                    Err(halt) => {
                        (outcome.verdict, outcome.tightest) =
                            (Verdict::Incomplete, sweep::explain_halt(&halt, self.limits))
                    }
                }
            }
        }
        Ok(outcome)
    }

    fn colors_orient(&self) -> Result<Outcome> {
        let nodes = if self.deep { 6 } else { 5 };
        let selection = Networks {
            up_to: vec![nodes],
            ..Networks::default()
        }
        .select(Needs::default(), &|| false)?;
        let colored = Knowledge {
            colored: true,
            ..Knowledge::default()
        };
        let (mut count, mut cyclic) = (0, None);
        for labeling in selection
            .graphs()
            .flat_map(|graph| labelings(&graph, colored, Colorings::All, Arc::new(|| false)))
        {
            let (instance, color) = (
                &labeling.instance,
                labeling.instance.color.clone().unwrap_or_default(),
            );
            let heads = |(p, ports): (usize, &Vec<usize>)| {
                ports
                    .iter()
                    .copied()
                    .filter(|&q| color[p] < color[q])
                    .collect()
            };
            let oriented = Instance {
                outgoing: Some(instance.ports.iter().enumerate().map(heads).collect()),
                ..instance.clone()
            };
            cyclic = cyclic.or(oriented
                .validate()
                .err()
                .map(|_| format!("fails on {oriented}")));
            count += 1;
        }
        let verdict = if cyclic.is_some() {
            Verdict::Violated
        } else {
            Verdict::Holds
        };
        Ok(Outcome {
            networks: format!("up to {nodes} ({})", plural(count, "coloring")),
            verdict,
            tightest: cyclic.unwrap_or_default(),
            trace: None,
        })
    }
}
