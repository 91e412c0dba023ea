//! Checks a certificate from scratch. It takes nothing from it but the question and the facts.

use stabcheck_spec::{Property, Protocol, Scheduler};

use crate::{
    By, Case, Certificate, Draws, Face, Facts, Means, Obstacle, Proving, Scope, Snapshots, Stage,
    StoredStage, Support, World, recurring,
};

/// The stages of one proof, each with what its pass found.
pub type Steps = Vec<(Stage, Support)>;

/// One case of one property, for those who want to read it.
pub struct Shown<'a> {
    pub property: Property,
    pub world: &'a World<'a>,
    pub faces: &'a [Face],
    /// All that is conceivable.
    pub start: &'a Facts,
    pub luck: &'a Steps,
    pub steps: &'a Steps,
}

/// The properties with a proof of their own from which `claim` follows. `None` if there are none.
pub fn premises(claim: Property) -> Option<&'static [Property]> {
    match claim {
        Property::Closure => Some(&[Property::Closure]),
        Property::Silence => Some(&[Property::Silence]),
        Property::SilentLegitimate => Some(&[Property::SilentLegitimate]),
        // The silent configurations are a closed set. If all of them are legitimate, all are safe.
        Property::Convergence => Some(&[Property::Silence, Property::SilentLegitimate]),
        Property::NeighborComplete => None,
    }
}

fn wrong<T>(cause: impl Into<String>) -> Proving<T> {
    Err(Obstacle::Wrong(cause.into()))
}

/// `protocol` is the certificate's spec. `show` gets each case that is accepted.
pub fn check(
    certificate: &Certificate,
    protocol: &Protocol,
    means: &Means,
    show: &mut dyn FnMut(Shown),
) -> Proving<()> {
    let is_param = |name: &&String| protocol.params.iter().any(|param| param.name == **name);
    if let Some(name) = certificate.params.keys().find(|name| !is_param(name)) {
        return wrong(format!("the spec has no param `{name}`"));
    }
    let mut needed = Vec::new();
    for &claim in &certificate.claims {
        let Some(premises) = premises(claim) else {
            return wrong(format!("`{claim}` has no proof for every size"));
        };
        needed.extend(premises);
    }
    needed.sort_unstable();
    needed.dedup();
    if needed.is_empty() {
        return wrong("it claims nothing");
    }
    let params = Vec::from_iter(certificate.params.clone());
    let scheduler = Scheduler {
        daemon: certificate.daemon,
        fairness: certificate.fairness,
    };
    for property in needed {
        let scope = Scope::new(protocol, &params, property != Property::Silence)?;
        let (cases, mut has_network) = (certificate.proof.get(&property), false);
        for max_degree in scope.cases(certificate.max_degree) {
            let case = cases
                .into_iter()
                .flatten()
                .find(|case| case.max_degree == max_degree);
            let Some(case) = case else {
                return wrong(format!(
                    "it has no proof of `{property}` for degree {max_degree}"
                ));
            };
            check_case(
                property,
                &World::new(&scope, scheduler, max_degree, means)?,
                case,
                show,
            )?;
            has_network = true;
        }
        if !has_network {
            return wrong("the spec takes no network of this degree");
        }
    }
    Ok(())
}

fn check_case(
    property: Property,
    world: &World,
    case: &Case,
    show: &mut dyn FnMut(Shown),
) -> Proving<()> {
    let follow = |stored: &[StoredStage],
                  faces: &[Face],
                  start: &Facts,
                  pass: &dyn Fn(&Facts) -> Proving<Support>| {
        let stages = stored.iter().map(|stage| case.read(stage, world, faces));
        let steps = stages
            .collect::<Proving<_>>()
            .and_then(|stages| follow(world, start, stages, pass));
        steps.map_err(|obstacle| match obstacle {
            Obstacle::Wrong(cause) => Obstacle::Wrong(format!(
                "in the proof of `{property}` for degree {}, {cause}",
                case.max_degree
            )),
            other => other,
        })
    };
    let mut luck = Steps::new();
    let (faces, start, steps) = if property == Property::Silence {
        let (faces, start) = (&world.faces, world.conceivable(true)?);
        let mut draws = Draws::Random;
        if !case.luck.is_empty() {
            luck = follow(&case.luck, faces, &start, &|facts| {
                recurring(world, Draws::Lucky, facts)
            })?;
            draws = Draws::Quiet;
        }
        let steps = follow(&case.stages, faces, &start, &|facts| {
            recurring(world, draws, facts)
        })?;
        (faces.clone(), start, steps)
    } else {
        let snapshots = Snapshots::new(world)?;
        let pass = |facts: &Facts| snapshots.pass(property, facts);
        let steps = follow(&case.stages, &snapshots.faces, &snapshots.facts, &pass)?;
        (snapshots.faces, snapshots.facts, steps)
    };
    show(Shown {
        property,
        world,
        faces: &faces,
        start: &start,
        luck: &luck,
        steps: &steps,
    });
    Ok(())
}

/// Each stage must follow from the one before, and in the last nothing may stand in the way.
fn follow(
    world: &World,
    start: &Facts,
    stages: Vec<Stage>,
    pass: &dyn Fn(&Facts) -> Proving<Support>,
) -> Proving<Steps> {
    let mut steps = Steps::new();
    for stage in stages {
        let (number, by) = (steps.len() + 1, stage.by);
        if by != By::BothEnds && !world.inductions().contains(&by) {
            return wrong(format!(
                "stage {number} goes along an order that the spec does not use"
            ));
        }
        let known = steps.last().map_or(start, |(before, _)| &before.facts);
        let support = pass(&by.assumed(world, known, &stage.facts))?;
        if !by.derived(world, &support.facts).is_subset(&stage.facts) {
            return wrong(format!(
                "stage {number} leaves out something that an edge may do"
            ));
        }
        steps.push((stage, support));
    }
    match steps.last() {
        Some((_, support)) if support.open.is_none() => Ok(steps),
        _ => wrong("the last stage does not settle it"),
    }
}
