//! What `prove` has found, and what `replay` makes of a certificate.

mod describe;
pub(crate) mod narrative;

use std::collections::BTreeMap;

use serde_json::{Map, Value as Json};
use stabcheck_engine::Limits;
use stabcheck_proof::{Certificate, Means, Obstacle, check, premises};
use stabcheck_render::{Format, render};
use stabcheck_spec::{Claim, Property, Scheduler, Value};
use stabcheck_sweep::job::Job;
use stabcheck_sweep::wording::{plural, table};
use stabcheck_sweep::{Verdict, params};
use stabcheck_trace::Trace;

use crate::attempt::Progress;
use crate::refute::Refutations;
use describe::{listed, wrapped};

const CONVERGENCE: &str = "convergence\n  It follows, as a silent configuration stays silent.\n";

/// The order in which a paper would prove them.
const READING_ORDER: [Property; 3] = [
    Property::Closure,
    Property::Silence,
    Property::SilentLegitimate,
];

pub struct ProofReport {
    pub(crate) job: Job,
    pub(crate) claims: Vec<Claim>,
    pub(crate) max_degree: usize,
    pub(crate) progress: BTreeMap<Property, Progress>,
    pub(crate) refutations: Refutations,
    /// For the claims that hold, if any do.
    pub certificate: Option<Certificate>,
}

/// Scripts rely on these fields, so they are only ever added to.
#[derive(serde::Serialize)]
struct JsonProof<'a> {
    format: u64,
    protocol: &'a str,
    verdict: Verdict,
    max_degree: usize,
    results: Map<String, Json>,
    reasons: Map<String, Json>,
    traces: Vec<&'a Trace>,
}

fn networks(max_degree: usize) -> String {
    format!("every network of degree at most {max_degree}")
}

fn heading(
    name: &str,
    scheduler: Scheduler,
    params: &Vec<(String, Value)>,
    max_degree: usize,
) -> String {
    let params = if params.is_empty() {
        String::new()
    } else {
        format!(", with {}", params::show(params))
    };
    format!(
        "{name}, under the {scheduler} daemon, on {}{params}\n",
        networks(max_degree)
    )
}

fn achievement(name: &str, claims: &[Property], max_degree: usize) -> String {
    let what = match claims.contains(&Property::Convergence) {
        true => "stabilizes".to_owned(),
        false => format!(
            "has {}",
            listed(claims.iter().map(Property::to_string), "and")
        ),
    };
    format!(
        "{name} {what} on {}, whatever its size.",
        networks(max_degree)
    )
}

fn explain(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Beyond(diagnostic) => format!("The spec is beyond the method.\n{diagnostic}"),
        Obstacle::TooLarge(what) => format!("Too large: {what}. A lower degree takes less."),
        Obstacle::OutOfWork | Obstacle::Stopped => "Stopped before the end.".to_owned(),
        Obstacle::Wrong(cause) => cause.clone(),
    }
}

impl ProofReport {
    fn verdict_of(&self, claim: Claim) -> Verdict {
        let is_certified = |certificate: &Certificate| matches!(claim, Claim::Property(property) if certificate.claims.contains(&property));
        if self
            .refutations
            .found
            .iter()
            .any(|(refuted, ..)| *refuted == claim)
        {
            Verdict::Violated
        } else if self.certificate.as_ref().is_some_and(is_certified) {
            Verdict::Holds
        } else {
            Verdict::Incomplete
        }
    }

    pub fn verdict(&self) -> Verdict {
        let verdicts = self.claims.iter().map(|&claim| self.verdict_of(claim));
        verdicts.max().unwrap_or(Verdict::Incomplete)
    }

    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.refutations.found.iter().map(|(.., trace)| trace)
    }

    fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = Claim> {
        self.claims
            .iter()
            .copied()
            .filter(move |&claim| self.verdict_of(claim) == verdict)
    }

    /// Why `claim` has no proof.
    fn reasons(&self, claim: Claim) -> Vec<String> {
        let Some(premises) = (if let Claim::Property(property) = claim {
            premises(property)
        } else {
            None
        }) else {
            return vec!["Only closure, convergence, silence and silent_legitimate can be proved; `check` tests the rest.".to_owned()];
        };
        let reason = |premise: &Property| match &self.progress[premise] {
            Progress::Stuck(words, _)
                if *premise == Property::Silence
                    && !self.claims.contains(&Claim::Property(*premise)) =>
            {
                Some(format!(
                    "The method shows convergence only of protocols that fall silent.\n{}",
                    words.trim_end()
                ))
            }
            Progress::Stuck(words, _) => Some(words.trim_end().to_owned()),
            Progress::Blocked(obstacle) => Some(explain(obstacle)),
            Progress::Proved(..) | Progress::NoNetwork => None,
        };
        let is_beyond = |premise: &&Property| {
            matches!(
                self.progress[*premise],
                Progress::Blocked(Obstacle::Beyond(_))
            )
        };
        let mut reasons: Vec<String> = match premises.iter().find(is_beyond) {
            Some(premise) => Vec::from_iter(reason(premise)),
            None => premises.iter().filter_map(reason).collect(),
        };
        reasons.dedup();
        reasons
    }

    pub fn to_json(&self) -> String {
        let name = |claim: Claim| claim.name(&self.job.protocol);
        let report = JsonProof {
            format: 1,
            protocol: &self.job.protocol.name,
            verdict: self.verdict(),
            max_degree: self.max_degree,
            results: self
                .claims
                .iter()
                .map(|&claim| (name(claim), self.verdict_of(claim).to_string().into()))
                .collect(),
            reasons: self
                .with_verdict(Verdict::Incomplete)
                .map(|claim| (name(claim), self.reasons(claim).join("\n").into()))
                .collect(),
            traces: self.traces().collect(),
        };
        serde_json::to_string_pretty(&report).expect("all its keys are text") + "\n"
    }

    /// Each reason once, under the claims that it is for.
    fn gaps(&self) -> Vec<String> {
        let mut gaps: Vec<(String, Vec<String>)> = Vec::new();
        for claim in self.with_verdict(Verdict::Incomplete) {
            for reason in self.reasons(claim) {
                let name = claim.name(&self.job.protocol);
                match gaps.iter_mut().find(|(known, _)| *known == reason) {
                    Some((_, names)) => names.push(name),
                    None => gaps.push((reason, vec![name])),
                }
            }
        }
        let paragraph = |(reason, names): (String, Vec<String>)| {
            format!(
                "No proof of {}\n  {}\n",
                listed(names, "or"),
                reason.replace('\n', "\n  ")
            )
        };
        let mut gaps: Vec<String> = gaps.into_iter().map(paragraph).collect();
        if let Some(largest) = self.refutations.cleared.last().filter(|_| !gaps.is_empty()) {
            let graphs = plural(self.refutations.cleared.len(), "graph");
            gaps.push(wrapped(&format!("No counterexample is on the {graphs} tried, the largest being {largest}. `check` can try more."), 0));
        }
        gaps
    }

    pub fn styled(&self) -> String {
        let (job, protocol) = (&self.job, &self.job.protocol);
        let rows = self
            .claims
            .iter()
            .map(|&claim| vec![claim.name(protocol), self.verdict_of(claim).to_string()]);
        let mut parts = vec![
            heading(&protocol.name, job.scheduler, &job.params, self.max_degree),
            table(&["property", "verdict"], rows, usize::MAX) + "\n",
        ];
        if let Some(certificate) = &self.certificate {
            for property in READING_ORDER
                .iter()
                .filter(|property| certificate.proof.contains_key(property))
            {
                if let Progress::Proved(_, words) = &self.progress[property] {
                    parts.push(words.clone());
                }
            }
            parts.extend(
                certificate
                    .claims
                    .contains(&Property::Convergence)
                    .then(|| CONVERGENCE.to_owned()),
            );
        }
        parts.extend(self.gaps());
        parts.extend(self.traces().map(|trace| match stabcheck_trace::replay(trace) {
            Ok(story) => render(&story, Format::Text),
            Err(_) => format!("The trace for {} is too large for replay to confirm within its limits; --json has it.\n", trace.shows),
        }));
        if !protocol.bounds.is_empty() {
            parts.push(format!(
                "Left to `stabcheck measure`: {} of the spec.\n",
                plural(protocol.bounds.len(), "bound")
            ));
        }
        let conclusion = match (self.verdict(), &self.certificate) {
            (Verdict::Holds, Some(certificate)) => {
                achievement(&protocol.name, &certificate.claims, self.max_degree)
            }
            (Verdict::Violated, _) => {
                let failures = self
                    .refutations
                    .found
                    .iter()
                    .map(|(claim, graph, _)| format!("{} on {graph}", claim.name(protocol)));
                format!(
                    "{} fails {}.",
                    protocol.name,
                    failures.collect::<Vec<_>>().join("; ")
                )
            }
            _ => {
                let names = self
                    .with_verdict(Verdict::Incomplete)
                    .map(|claim| claim.name(protocol));
                format!(
                    "there is neither a proof nor a counterexample for {}.",
                    listed(names, "or")
                )
            }
        };
        parts.push(format!("{}: {conclusion}\n", self.verdict()));
        parts.join("\n")
    }
}

/// What the checker makes of a certificate.
pub struct Judgment {
    pub verdict: Verdict,
    pub sentence: String,
    /// In words, if it is accepted.
    pub proof: Option<String>,
}

pub fn replay(certificate: &Certificate, limits: &Limits) -> Judgment {
    let rejected = |cause: String| Judgment {
        verdict: Verdict::Violated,
        sentence: format!("rejected: {cause}"),
        proof: None,
    };
    let protocol = match stabcheck_spec::compile("the certificate's spec", &certificate.spec) {
        Ok(protocol) => protocol,
        Err(diagnostic) => return rejected(format!("its spec is not valid\n{diagnostic}")),
    };
    let (means, mut words) = (
        Means::new(limits.stop.clone(), limits.memory, u64::MAX),
        BTreeMap::new(),
    );
    let checked = check(certificate, &protocol, &means, &mut |shown| {
        drop(words.insert(shown.property, narrative::proof(&shown)))
    });
    let scheduler = Scheduler {
        daemon: certificate.daemon,
        fairness: certificate.fairness,
    };
    let params = Vec::from_iter(certificate.params.clone());
    match checked {
        Ok(()) => {
            let mut parts = vec![heading(
                &protocol.name,
                scheduler,
                &params,
                certificate.max_degree,
            )];
            let claims = listed(certificate.claims.iter().map(Property::to_string), "and");
            let line = format!("accepted: {claims} of {}", parts[0].trim_end());
            parts.extend(
                READING_ORDER
                    .iter()
                    .filter_map(|property| words.remove(property)),
            );
            parts.extend(
                certificate
                    .claims
                    .contains(&Property::Convergence)
                    .then(|| CONVERGENCE.to_owned()),
            );
            parts.push(format!(
                "holds: {}\n",
                achievement(&protocol.name, &certificate.claims, certificate.max_degree)
            ));
            Judgment {
                verdict: Verdict::Holds,
                sentence: line + ".",
                proof: Some(parts.join("\n")),
            }
        }
        Err(Obstacle::Wrong(cause)) => rejected(cause),
        Err(Obstacle::Beyond(diagnostic)) => {
            rejected(format!("its spec is beyond the method\n{diagnostic}"))
        }
        Err(obstacle) => Judgment {
            verdict: Verdict::Incomplete,
            sentence: format!(
                "incomplete: the certificate was not checked. {}",
                explain(&obstacle)
            ),
            proof: None,
        },
    }
}
