//! Looks for the stages of a proof: it narrows the facts for as long as any argument does.

use stabcheck_proof::{
    By, Draws, Face, Facts, Proving, Snapshots, Stage, Steps, Support, World, recurring,
    whole_views,
};
use stabcheck_spec::Property;

use crate::edges::EdgePass;

type Pass<'a> = &'a dyn Fn(&Facts) -> Proving<Support>;

/// How far one case of one property has come.
pub struct Found {
    pub faces: Vec<Face>,
    pub start: Facts,
    pub luck: Steps,
    /// If it is not proved, what stands in the way is in the last.
    pub steps: Steps,
}

fn is_settled(steps: &Steps) -> bool {
    steps
        .last()
        .is_some_and(|(_, support)| support.open.is_none())
}

impl Found {
    pub fn is_proved(&self) -> bool {
        is_settled(&self.steps)
    }
}

/// The fewest facts that follow from `known` by this argument.
fn next_stage(world: &World, known: &Facts, by: By, pass: Pass) -> Proving<(Stage, Support)> {
    let mut facts = Facts::new();
    loop {
        let support = pass(&by.assumed(world, known, &facts))?;
        let before = facts.len();
        facts.extend(by.derived(world, &support.facts));
        if by == By::BothEnds || facts.len() == before {
            return Ok((Stage { by, facts }, support));
        }
    }
}

/// Adds stages until it is settled, or one last stage that gains nothing. Inductions are a last resort,
/// and each argument uses the first of `passes` that gains anything.
fn narrow(
    world: &World,
    start: &Facts,
    inductions: &[By],
    passes: &[Pass],
    mut steps: Steps,
) -> Proving<Steps> {
    'stages: while !is_settled(&steps) {
        let (known, mut idle) = (steps.last().map_or(start, |(stage, _)| &stage.facts), None);
        for &by in [By::BothEnds].iter().chain(inductions) {
            for pass in passes {
                let (stage, support) = next_stage(world, known, by, pass)?;
                if support.open.is_none() || stage.facts.len() < known.len() {
                    steps.push((stage, support));
                    continue 'stages;
                }
                if by == By::BothEnds {
                    idle = Some((stage, support));
                }
            }
        }
        steps.extend(idle);
        break;
    }
    Ok(steps)
}

/// A proof with one kind of induction is easier to read, so each is tried alone first.
fn simplest(world: &World, start: &Facts, passes: &[Pass]) -> Proving<Steps> {
    let mut plain = narrow(world, start, &[], passes, Steps::new())?;
    let inductions = world.inductions();
    if is_settled(&plain) || inductions.is_empty() {
        return Ok(plain);
    }
    plain.pop();
    let mut proofs = Vec::new();
    for induction in inductions.chunks(1) {
        proofs.extend(
            Some(narrow(world, start, induction, passes, plain.clone())?).filter(is_settled),
        );
    }
    let shortest = proofs.into_iter().min_by_key(Vec::len);
    shortest.map_or_else(|| narrow(world, start, &inductions, passes, plain), Ok)
}

/// Where single edges leave off, whole stars go on if they have at most `most_views` views.
fn recurrence(
    world: &World,
    draws: Draws,
    most_views: usize,
    is_cut_short: &mut bool,
) -> Proving<Steps> {
    let (edges, start) = (EdgePass::new(world, draws)?, world.conceivable(true)?);
    // Stages of one round are small enough to follow by hand.
    let passes: [Pass; 2] = [&|facts| edges.support(facts, 1), &|facts| {
        edges.support(facts, usize::MAX)
    }];
    let mut steps = simplest(world, &start, &passes)?;
    if is_settled(&steps) {
        return Ok(steps);
    }
    if steps
        .last()
        .is_some_and(|(stage, _)| whole_views(world, &stage.facts) > most_views)
    {
        *is_cut_short = true;
        return Ok(steps);
    }
    steps.pop();
    narrow(
        world,
        &start,
        &world.inductions(),
        &[&|facts| recurring(world, draws, facts)],
        steps,
    )
}

/// Sets `is_cut_short` if more `most_views` could have helped.
pub fn search(
    property: Property,
    world: &World,
    most_views: usize,
    is_cut_short: &mut bool,
) -> Proving<Found> {
    if property != Property::Silence {
        let snapshots = Snapshots::new(world)?;
        let steps = simplest(
            world,
            &snapshots.facts,
            &[&|facts| snapshots.pass(property, facts)],
        )?;
        return Ok(Found {
            faces: snapshots.faces,
            start: snapshots.facts,
            luck: Steps::new(),
            steps,
        });
    }
    let mut luck = Steps::new();
    if world.scope.protocol.is_randomized() {
        luck = recurrence(world, Draws::Lucky, most_views, is_cut_short)?;
    }
    let (luck, draws) = if is_settled(&luck) {
        (luck, Draws::Quiet)
    } else {
        (Steps::new(), Draws::Random)
    };
    let steps = recurrence(world, draws, most_views, is_cut_short)?;
    Ok(Found {
        faces: world.faces.clone(),
        start: world.conceivable(true)?,
        luck,
        steps,
    })
}
