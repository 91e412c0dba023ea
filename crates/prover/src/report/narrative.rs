//! A proof as a person would tell it: stage by stage, what no longer happens.

use std::collections::{BTreeMap, BTreeSet};

use stabcheck_proof::{By, Fact, Facts, Id, Neighborhood, Order, Shown, Steps, World};
use stabcheck_spec::{Property, Type, Value, Variable};
use stabcheck_sweep::wording::{plural, table};

use super::describe::{self, listed, wrapped};

/// Longer lists are left to the certificate.
const MAX_ROWS: usize = 12;
const MAX_REMARKS: usize = 8;

fn argument(by: By) -> &'static str {
    match by {
        By::BothEnds => "From the two ends of an edge",
        By::Up(Order::Colors) => "By induction from the lowest color up",
        By::Down(Order::Colors) => "By induction from the highest color down",
        By::Up(Order::Ids) => "By induction from the lowest identifier up",
        By::Down(Order::Ids) => "By induction from the highest identifier down",
        By::Up(Order::Arcs) => "By induction along the arcs",
        By::Down(Order::Arcs) => "By induction against the arcs",
    }
}

fn rule_names<'a>(world: &World, rules: impl IntoIterator<Item = &'a usize>) -> String {
    listed(
        rules
            .into_iter()
            .map(|&rule| format!("`{}`", world.scope.protocol.rules[rule].name)),
        "and",
    )
}

/// Each edge from one end only: the lower, where there is one.
fn one_way<'a>(world: &'a World, facts: &'a Facts) -> impl Iterator<Item = &'a Fact> {
    facts
        .iter()
        .filter(|fact| (fact.link, fact.flipped(world)) >= (fact.flipped(world).link, **fact))
}

/// For each variable, the values that it goes from and to.
fn moves(shown: &Shown, facts: &Facts) -> BTreeMap<usize, BTreeSet<[String; 2]>> {
    let mut numbers: BTreeSet<(usize, Id, [Value; 2])> = BTreeSet::new();
    for fact in facts {
        let [from, to] = [fact.from[0], fact.to[0]].map(|face| &shown.faces[usize::from(face)]);
        numbers.extend(
            (0..from.len())
                .filter(|&at| from[at] != to[at])
                .map(|at| (at, fact.link, [from[at], to[at]])),
        );
    }
    let mut moves: BTreeMap<usize, BTreeSet<[String; 2]>> = BTreeMap::new();
    for (column, link, values) in numbers {
        moves.entry(column).or_default().insert(
            values.map(|value| describe::value(shown.world, link, column, value, "a neighbor")),
        );
    }
    moves
}

/// The changes of single variables that have ended.
fn ended_moves(shown: &Shown, before: &Facts, after: &Facts) -> Vec<String> {
    let (mut left, mut remarks) = (moves(shown, after), Vec::new());
    for (column, earlier) in moves(shown, before) {
        let variable = &shown.world.scope.protocol.variables[column];
        let name = &variable.name;
        let Some(left) = left.remove(&column) else {
            remarks.push(format!("`{name}` stops changing"));
            continue;
        };
        let values = |moves: &BTreeSet<[String; 2]>| {
            moves
                .iter()
                .flatten()
                .cloned()
                .collect::<BTreeSet<String>>()
        };
        let kept: Vec<String> = values(&earlier)
            .difference(&values(&left))
            .cloned()
            .collect();
        let is_pointer = matches!(variable.ty, Type::Neighbor { .. });
        if !kept.is_empty() && !is_pointer {
            remarks.push(format!(
                "`{name}` no longer changes to or from {}",
                listed(kept, "or")
            ));
        }
    }
    remarks
}

/// These pairs of faces, as conditions on the ends p and q of an edge. Each
/// names as few values as tell it from all the pairs in `others`.
fn conditions(shown: &Shown, pairs: &Facts, others: &Facts) -> Vec<String> {
    let world = shown.world;
    // An atom is the kind of the edge, or one value at one end.
    let atoms: Vec<Option<(usize, usize)>> = [None]
        .into_iter()
        .chain((0..2).flat_map(|end| {
            describe::columns(world)
                .into_iter()
                .map(move |column| Some((end, column)))
        }))
        .collect();
    let read = |fact: &Fact, atom: Option<(usize, usize)>| {
        atom.map_or(fact.link.into(), |(end, column)| {
            shown.faces[usize::from(fact.from[end])][column]
        })
    };
    let matches = |model: &Fact, atoms: &[Option<(usize, usize)>], fact: &Fact| {
        atoms
            .iter()
            .all(|&atom| read(model, atom) == read(fact, atom))
    };
    let (mut uncovered, mut conditions): (Vec<&Fact>, _) =
        (one_way(world, pairs).collect(), Vec::new());
    for column in describe::columns(world) {
        let is_equal = |fact: &Fact| read(fact, Some((0, column))) == read(fact, Some((1, column)));
        let values: BTreeSet<Value> = uncovered
            .iter()
            .filter(|fact| is_equal(fact))
            .map(|fact| read(fact, Some((0, column))))
            .collect();
        let is_plain = |variable: &Variable| {
            matches!(variable.ty, Type::Bool | Type::Range(..) | Type::Labels(_))
        };
        if values.len() > 1
            && !others.iter().any(is_equal)
            && world
                .scope
                .protocol
                .variables
                .get(column)
                .is_none_or(is_plain)
        {
            conditions.push(format!("p.{0}=q.{0}", describe::name(world, column, "")));
            uncovered.retain(|fact| !is_equal(fact));
        }
    }
    while let Some(&model) = uncovered
        .first()
        .filter(|_| conditions.len() <= MAX_REMARKS)
    {
        let mut needed = atoms.clone();
        for atom in &atoms {
            let fewer: Vec<_> = needed
                .iter()
                .copied()
                .filter(|other| other != atom)
                .collect();
            if !others.iter().any(|other| matches(model, &fewer, other)) {
                needed = fewer;
            }
        }
        uncovered.retain(|fact| {
            !matches(model, &needed, fact) && !matches(model, &needed, &fact.flipped(world))
        });
        let is_about_q_alone = needed.iter().all(|atom| matches!(atom, Some((1, _))));
        let (p, q) = if is_about_q_alone {
            ("q", "p")
        } else {
            ("p", "q")
        };
        let words = needed.iter().flat_map(|&atom| match atom {
            None => describe::relations(world, &world.links[usize::from(model.link)], "p", "q"),
            Some((end, column)) => {
                let (owner, viewer, link) =
                    [(p, q, model.link), (q, p, model.flipped(world).link)][end];
                let value = describe::value(world, link, column, read(model, atom), viewer);
                vec![format!(
                    "{owner}.{}={value}",
                    describe::name(world, column, viewer)
                )]
            }
        });
        conditions.push(words.collect::<Vec<_>>().join(", "));
    }
    conditions
}

/// The pairs of faces that occur in the facts that are `wanted`.
fn pairs(facts: &Facts, wanted: fn(&Fact) -> bool) -> Facts {
    facts
        .iter()
        .filter(|fact| wanted(fact))
        .map(|fact| Fact::rest(fact.link, fact.from))
        .collect()
}

/// What edges no longer do, as lines of a list.
fn ended_pairs(shown: &Shown, before: &Facts, after: &Facts) -> Vec<String> {
    let occurring = pairs(after, |_| true);
    let gone = &pairs(before, |_| true) - &occurring;
    let changing = pairs(after, |fact| !fact.is_rest());
    let settled = &(&pairs(before, |fact| !fact.is_rest()) - &changing) - &gone;
    let (mut lines, mut is_cut_short) = (Vec::new(), false);
    for (verb, pairs, others) in [
        ("no edge has", &gone, &occurring),
        ("an edge stays as it is with", &settled, &changing),
    ] {
        if others.is_empty() {
            continue;
        }
        let conditions = conditions(shown, pairs, others);
        lines.extend(
            conditions
                .iter()
                .take(MAX_REMARKS)
                .map(|condition| format!("{verb} {condition}")),
        );
        is_cut_short |= conditions.len() > MAX_REMARKS;
    }
    lines.extend(is_cut_short.then(|| "and more, which the certificate lists".to_owned()));
    lines
}

/// The numbered stages. Those that end nothing which is easy to say are joined to the next.
fn stages(shown: &Shown, steps: &Steps) -> String {
    let (world, is_recurrence) = (shown.world, shown.property == Property::Silence);
    let mut rules: BTreeSet<usize> = (0..world.scope.protocol.rules.len())
        .filter(|_| is_recurrence)
        .collect();
    let (mut text, mut before, mut number) = (String::new(), shown.start, 0);
    for (stage, support) in steps {
        let ended: Vec<usize> = rules
            .extract_if(.., |rule| !support.rules.contains_key(rule))
            .collect();
        let verb = if ended.len() == 1 { "stops" } else { "stop" };
        let mut remarks = Vec::from_iter(
            (!ended.is_empty()).then(|| format!("{} {verb} firing", rule_names(world, &ended))),
        );
        remarks.extend(ended_moves(shown, before, &stage.facts));
        let lines = ended_pairs(shown, before, &stage.facts);
        if remarks.is_empty() && lines.is_empty() {
            if stage.by == By::BothEnds {
                continue;
            }
            remarks.push("some changes of an edge end, which the certificate lists".to_owned());
        }
        (before, number) = (&stage.facts, number + 1);
        let remarks = if remarks.is_empty() {
            String::new()
        } else {
            format!(" {}.", remarks.join("; "))
        };
        text += &wrapped(&format!("  {number}. {}:{remarks}", argument(stage.by)), 5);
        lines
            .iter()
            .for_each(|line| text += &wrapped(&format!("     - {line}"), 7));
    }
    text
}

/// The edges at rest, as a table.
fn resting(shown: &Shown, introduction: &str) -> String {
    let (world, Some((stage, _))) = (shown.world, shown.steps.last()) else {
        return String::new();
    };
    let facts: Vec<&Fact> = one_way(world, &stage.facts)
        .filter(|fact| fact.is_rest())
        .collect();
    if facts.is_empty() || facts.len() > MAX_ROWS || describe::columns(world).is_empty() {
        let pairs = plural(facts.len(), "pair");
        return wrapped(
            &format!("  {introduction} the pairs of states that the certificate lists ({pairs})."),
            2,
        );
    }
    let has_relations = world.links.len() > 1;
    let row = |fact: &Fact| {
        let face = |fact: Fact, viewer| {
            describe::face(
                world,
                fact.link,
                &shown.faces[usize::from(fact.from[0])],
                viewer,
            )
        };
        let relations =
            describe::relations(world, &world.links[usize::from(fact.link)], "p", "q").join(", ");
        [face(*fact, "q"), face(fact.flipped(world), "p")]
            .into_iter()
            .chain(has_relations.then_some(relations))
            .collect()
    };
    let rows = table(
        &["p", "q", "where"][..2 + usize::from(has_relations)],
        facts.into_iter().map(row),
        usize::MAX,
    );
    format!(
        "  {introduction} these:\n  {}\n",
        rows.replace('\n', "\n  ")
    )
}

fn title(shown: &Shown) -> String {
    match shown.world.scope.uses_delta() {
        true => format!(
            "{}, for Delta = {} (each value has a proof of its own)\n",
            shown.property, shown.world.max_degree
        ),
        false => format!("{}\n", shown.property),
    }
}

pub fn proof(shown: &Shown) -> String {
    let (world, mut text) = (shown.world, title(shown));
    let paragraph = |words: &str| wrapped(&format!("  {words}"), 2);
    let luck = stages(shown, shown.luck);
    if !luck.is_empty() {
        text += &paragraph(
            "Let the movers of a step draw one after another. The luckiest draw leaves its process silent, and the next best changes nothing shared. If each draw is as lucky as it can be, then after some time, even without fairness, for neighbors p and q:",
        );
        text += &luck;
        text += &paragraph(
            "So lucky draws of shared variables end. Such luck is always possible, so with probability 1 all those draws end.",
        );
    }
    let surely = if world.scope.protocol.is_randomized() {
        " with probability 1,"
    } else {
        ""
    };
    let eventually = format!("After some time,{surely} for neighbors p and q in any computation:");
    let (opening, table) = match shown.property {
        Property::Silence => (&eventually[..], "At rest, an edge shows one of"),
        Property::Closure => (
            "For neighbors p and q in a legitimate configuration:",
            "So an edge shows one of",
        ),
        _ => (
            "For neighbors p and q in a silent configuration:",
            "So an edge shows one of",
        ),
    };
    let stages = stages(shown, shown.steps);
    if !stages.is_empty() {
        text += &(paragraph(opening) + &stages);
    }
    let last_rules = shown
        .steps
        .last()
        .map(|(_, support)| &support.rules)
        .filter(|rules| !rules.is_empty());
    if shown.property != Property::Silence || world.scheduler.is_fair() {
        text += &resting(shown, table);
    }
    text + &paragraph(&match (shown.property, last_rules) {
        (Property::Silence, None) => format!("In the end,{surely} no rule fires at all."),
        (Property::Silence, Some(rules)) => format!(
            "Only {} may fire forever, and that never leads to a change of a shared variable.",
            rule_names(world, rules.keys())
        ),
        (Property::Closure, _) => {
            "With such edges, no step of a process and its neighbors makes it break `legitimate`."
                .to_owned()
        }
        _ => "With such edges, each silent process meets `legitimate`.".to_owned(),
    })
}

/// What could not be ruled out.
pub fn obstruction(shown: &Shown) -> String {
    let (world, Some((_, support))) = (shown.world, shown.steps.last()) else {
        return String::new();
    };
    let case = if world.scope.uses_delta() {
        format!(" (with Delta = {})", world.max_degree)
    } else {
        String::new()
    };
    let mut text = String::new();
    for (rule, place) in &support.rules {
        text += &format!(
            "{} might fire forever{case}, for example at p:\n{}",
            rule_names(world, [rule]),
            describe::neighborhood(world, place)
        );
    }
    let is_new = |place: &&Neighborhood| !text.contains(&describe::neighborhood(world, place));
    if let Some(place) = support.open.as_ref().filter(is_new) {
        let trouble = match shown.property {
            Property::Silence => "So this p, which is not silent, might recur",
            Property::Closure => {
                "A step from a legitimate configuration might break `legitimate` at this p"
            }
            _ => "A silent configuration might break `legitimate` at this p",
        };
        text += &format!("{trouble}{case}:\n{}", describe::neighborhood(world, place));
    }
    text
}
