//! Facts about edges, and the two ways in which one set of them follows from another.
//!
//! A set of facts is *true* if it has all that any edge of any network does. A pass assumes some facts
//! on the ports of each star, and finds their [`Support`]: those that the star can really take part
//! in. If the edges of a real process keep to the assumed facts, they keep to the supported ones.
//!
//! **Both ends.** An edge belongs to two stars. So if the assumed facts are true, so are those that
//! are supported from both ends.
//!
//! **Induction.** Let F be true, and G any set. Assume G on the edges to lower neighbors, and F on
//! those to higher ones. If all that is then supported on the higher edges is in G, then G is true.
//! For otherwise a finite network has a lowest process with a higher edge that does not keep to G.
//! Its lower edges do, being higher edges of lower processes, and so it is one of the stars.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use stabcheck_spec::Value;

use crate::{Face, Link, World};

/// A place in a list of links, or of faces.
pub type Id = u16;

/// On an edge of the kind `link`, the two faces go from one pair to another, the near end's first.
/// If the pairs are the same, the edge rests there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub link: Id,
    pub from: [Id; 2],
    pub to: [Id; 2],
}

pub type Facts = BTreeSet<Fact>;

impl Fact {
    pub fn rest(link: Id, pair: [Id; 2]) -> Fact {
        Fact {
            link,
            from: pair,
            to: pair,
        }
    }

    pub fn is_rest(&self) -> bool {
        self.from == self.to
    }

    /// The same, seen from the other end.
    pub fn flipped(self, world: &World) -> Fact {
        Fact {
            link: world.flipped[usize::from(self.link)],
            from: [self.from[1], self.from[0]],
            to: [self.to[1], self.to[0]],
        }
    }

    /// Those of `facts` that start with the face `near` at the near end.
    pub fn beside(facts: &Facts, link: Id, near: Id) -> impl Iterator<Item = &Fact> {
        let bound = |id| Fact {
            link,
            from: [near, id],
            to: [id, id],
        };
        facts.range(bound(0)..=bound(Id::MAX))
    }

    pub fn leaving(facts: &Facts, link: Id, from: [Id; 2]) -> impl Iterator<Item = &Fact> {
        let bound = |id| Fact {
            link,
            from,
            to: [id, id],
        };
        facts.range(bound(0)..=bound(Id::MAX))
    }
}

/// What tells the two ends of every edge apart, without a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    Colors,
    Ids,
    Arcs,
}

/// Why a stage follows from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum By {
    BothEnds,
    /// Induction from the lowest colors or identifiers, or from the sources of the arcs.
    Up(Order),
    Down(Order),
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub by: By,
    /// Each as seen from both ends.
    pub facts: Facts,
}

/// A process of one star, with the faces of its neighbors.
#[derive(Clone, Debug)]
pub struct Neighborhood {
    pub star: usize,
    pub own: Vec<Value>,
    pub faces: Vec<Face>,
}

/// What a pass finds.
#[derive(Clone, Debug, Default)]
pub struct Support {
    /// As seen from the stars' centers.
    pub facts: Facts,
    /// The rules that may still fire forever, each with a place where it does.
    pub rules: BTreeMap<usize, Neighborhood>,
    /// A place that stands in the way of what is to be proved.
    pub open: Option<Neighborhood>,
}

impl Support {
    #[must_use]
    pub fn and(mut self, more: Support) -> Support {
        self.facts.extend(more.facts);
        for (rule, place) in more.rules {
            self.rules.entry(rule).or_insert(place);
        }
        self.open = self.open.or(more.open);
        self
    }
}

impl By {
    /// Whether the far end of `link` comes earlier in this induction.
    fn looks_back(self, link: &Link) -> bool {
        match self {
            By::BothEnds => false,
            By::Up(order) => link.side(order) < 0,
            By::Down(order) => link.side(order) > 0,
        }
    }

    /// The facts for a pass, on the way from the true `old` ones to the `new`.
    pub fn assumed(self, world: &World, old: &Facts, new: &Facts) -> Facts {
        let looks_back = |fact: &&Fact| self.looks_back(&world.links[usize::from(fact.link)]);
        let ahead = old.iter().filter(|fact| !looks_back(fact));
        ahead
            .chain(new.iter().filter(looks_back))
            .copied()
            .collect()
    }

    /// What the new facts must include, given the support of the assumed ones.
    pub fn derived(self, world: &World, supported: &Facts) -> Facts {
        let counts = |fact: &&Fact| match self {
            By::BothEnds => supported.contains(&fact.flipped(world)),
            _ => !self.looks_back(&world.links[usize::from(fact.link)]),
        };
        let both_ways = |&fact: &Fact| [fact, fact.flipped(world)];
        supported
            .iter()
            .filter(counts)
            .flat_map(both_ways)
            .collect()
    }
}
