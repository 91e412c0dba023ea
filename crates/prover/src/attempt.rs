//! The order of the work: a quick try at each proof, a search for counterexamples, and a full try.

use std::collections::BTreeMap;

use stabcheck_engine::Limits;
use stabcheck_proof::{
    Case, Certificate, Means, Obstacle, Proving, Scope, Shown, Steps, StoredStage, World, check,
    premises,
};
use stabcheck_spec::{Claim, Property};
use stabcheck_sweep::error::{Error, Result};
use stabcheck_sweep::job::Job;
use stabcheck_sweep::question::Question;

use crate::refute::{refute, suspects};
use crate::report::{ProofReport, narrative};
use crate::search::search;

/// The views that each proof may look at before counterexamples are sought: some seconds' worth.
const QUICK_WORK: u64 = 5_000_000;
/// The views up to which whole stars are tried then, and after it.
const WHOLE_VIEWS: [usize; 2] = [30_000, 5_000_000];
/// The checker confirms each proof for which this much work is enough.
const CONFIRMING_WORK: u64 = 300_000;

/// What came of one property that has a proof of its own.
pub enum Progress {
    /// With the words for its largest case.
    Proved(Vec<Case>, String),
    /// With the words for what is left, and the degree of a star in which it is.
    Stuck(String, usize),
    Blocked(Obstacle),
    NoNetwork,
}

/// Also says whether a longer try could do better.
fn try_to_prove(
    job: &Job,
    property: Property,
    max_degree: usize,
    means: &Means,
    whole_views: usize,
) -> (Progress, bool) {
    let mut is_cut_short = false;
    let mut each_case = || -> Proving<Progress> {
        let scope = Scope::new(&job.protocol, &job.params, property != Property::Silence)?;
        let (mut cases, mut words) = (Vec::new(), String::new());
        for max_degree in scope.cases(max_degree) {
            let world = &World::new(&scope, job.scheduler, max_degree, means)?;
            let found = search(property, world, whole_views, &mut is_cut_short)?;
            let shown = Shown {
                property,
                world,
                faces: &found.faces,
                start: &found.start,
                luck: &found.luck,
                steps: &found.steps,
            };
            if !found.is_proved() {
                let open = found
                    .steps
                    .last()
                    .and_then(|(_, support)| support.open.as_ref());
                let degree = open.map_or(max_degree, |place| place.faces.len());
                return Ok(Progress::Stuck(narrative::obstruction(&shown), degree));
            }
            words = narrative::proof(&shown);
            let store = |steps: &Steps| {
                steps
                    .iter()
                    .map(|(stage, _)| StoredStage::of(world, stage))
                    .collect()
            };
            let (luck, stages) = (store(&found.luck), store(&found.steps));
            cases.push(Case {
                max_degree,
                links: world.links.clone(),
                faces: found.faces,
                luck,
                stages,
            });
        }
        Ok(if cases.is_empty() {
            Progress::NoNetwork
        } else {
            Progress::Proved(cases, words)
        })
    };
    let progress = each_case().unwrap_or_else(Progress::Blocked);
    let could_do_better = match progress {
        Progress::Stuck(..) => is_cut_short,
        _ => matches!(progress, Progress::Blocked(Obstacle::OutOfWork)),
    };
    (progress, could_do_better)
}

fn premises_of(claim: Claim) -> Option<&'static [Property]> {
    match claim {
        Claim::Property(property) => premises(property),
        Claim::Lemma(_) => None,
    }
}

fn claims_of(job: &Job) -> Vec<Claim> {
    let claim = |question: &Question| match question {
        Question::Claim(claim) => Some(*claim),
        Question::Measure(..) => None,
    };
    job.questions.iter().filter_map(claim).collect()
}

/// Whether the job is about claims from every start, and nothing in the spec's text bars their proof.
pub fn is_within_method(job: &Job) -> bool {
    let is_in_scope = |&property: &Property| {
        Scope::new(&job.protocol, &job.params, property != Property::Silence).is_ok()
    };
    !job.is_measuring()
        && job.start.is_none()
        && claims_of(job)
            .into_iter()
            .all(|claim| premises_of(claim).is_some_and(|all| all.iter().all(is_in_scope)))
}

/// For the claims that have all their premises proved. `None` if there are none.
fn certificate(
    job: &Job,
    max_degree: usize,
    progress: &BTreeMap<Property, Progress>,
) -> Option<Certificate> {
    let cases = |property: &Property| match progress.get(property)? {
        Progress::Proved(cases, _) => Some((*property, cases.clone())),
        _ => None,
    };
    let (mut claims, mut proof) = (Vec::new(), BTreeMap::new());
    for claim in claims_of(job) {
        let parts =
            premises_of(claim).and_then(|all| all.iter().map(cases).collect::<Option<Vec<_>>>());
        if let (Claim::Property(claim), Some(parts)) = (claim, parts) {
            claims.push(claim);
            proof.extend(parts);
        }
    }
    (!claims.is_empty()).then(|| Certificate {
        format: Certificate::FORMAT,
        spec: job.protocol.source.text.clone(),
        params: job.params.iter().cloned().collect(),
        daemon: job.scheduler.daemon,
        fairness: job.scheduler.fairness,
        max_degree,
        claims,
        proof,
    })
}

/// Decides the claims of `job` on all networks whose degrees are at most `max_degree`.
pub fn prove(job: &Job, max_degree: usize, limits: &Limits) -> Result<ProofReport> {
    let (claims, means) = (claims_of(job), |work| {
        Means::new(limits.stop.clone(), limits.memory, work)
    });
    let (mut progress, mut unfinished) = (BTreeMap::new(), Vec::new());
    for &property in claims
        .iter()
        .filter_map(|&claim| premises_of(claim))
        .flatten()
    {
        progress.entry(property).or_insert_with(|| {
            let (progress, could_do_better) = try_to_prove(
                job,
                property,
                max_degree,
                &means(QUICK_WORK),
                WHOLE_VIEWS[0],
            );
            unfinished.extend(could_do_better.then_some(property));
            progress
        });
    }
    if progress
        .values()
        .any(|progress| matches!(progress, Progress::NoNetwork))
    {
        return Err(Error::left_out(format!(
            "`{}` takes none whose degrees are at most {max_degree}",
            job.protocol.name
        )));
    }
    let is_proved = |property: &Property| matches!(progress[property], Progress::Proved(..));
    let mut open = claims.clone();
    open.retain(|&claim| !premises_of(claim).is_some_and(|all| all.iter().all(is_proved)));
    let degrees: Vec<usize> = progress
        .values()
        .filter_map(|progress| match progress {
            Progress::Stuck(_, degree) => Some(*degree),
            _ => None,
        })
        .collect();
    let suspects = suspects(max_degree, &degrees);
    // A proof skips the parts of the spec that it has no use for. These graphs show most of their faults.
    let tiny = suspects
        .iter()
        .filter(|graph| graph.nodes() <= 3)
        .cloned()
        .collect();
    refute(job, claims.clone(), tiny, limits)?;
    let refutations = refute(job, open.clone(), suspects, limits)?;
    open.retain(|claim| {
        refutations
            .found
            .iter()
            .all(|(refuted, ..)| refuted != claim)
    });
    for property in unfinished {
        if open
            .iter()
            .filter_map(|&claim| premises_of(claim))
            .any(|all| all.contains(&property))
        {
            progress.insert(
                property,
                try_to_prove(job, property, max_degree, &means(u64::MAX), WHOLE_VIEWS[1]).0,
            );
        }
    }
    let certificate = certificate(job, max_degree, &progress);
    let confirmed = certificate.as_ref().map(|certificate| {
        check(
            certificate,
            &job.protocol,
            &means(CONFIRMING_WORK),
            &mut |_| {},
        )
    });
    if let Some(Err(Obstacle::Wrong(cause))) = confirmed {
        return Err(Error::new(format!(
            "a fault of stabcheck, which is worth a report: replay rejects its proof: {cause}"
        )));
    }
    Ok(ProofReport {
        job: job.clone(),
        claims,
        max_degree,
        progress,
        refutations,
        certificate,
    })
}
