//! The JSON of a certificate. Users keep these files, so fields are only ever added.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stabcheck_spec::{Daemon, Fairness, Property, Value};

use crate::model::world::place;
use crate::{By, Face, Fact, Facts, Id, Link, Obstacle, Proving, Stage, World};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    pub format: u64,
    pub spec: String,
    /// Those that the user has set.
    pub params: BTreeMap<String, Value>,
    pub daemon: Daemon,
    pub fairness: Fairness,
    pub max_degree: usize,
    pub claims: Vec<Property>,
    /// For each property that the claims rest on.
    pub proof: BTreeMap<Property, Vec<Case>>,
}

/// The proof for one value of `Delta`, or for all if the spec does not use it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    pub max_degree: usize,
    pub links: Vec<Link>,
    pub faces: Vec<Face>,
    /// The stages which show that loud draws end. If there are any, `stages` leaves those draws out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub luck: Vec<StoredStage>,
    pub stages: Vec<StoredStage>,
}

/// A fact is given from one end only, by places in the lists of its case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredStage {
    pub by: By,
    /// A link, and the faces of its near and far end.
    pub rests: Vec<[Id; 3]>,
    /// The same, and the two faces after the change.
    pub changes: Vec<[Id; 5]>,
}

impl Certificate {
    pub const FORMAT: u64 = 1;

    /// `None` if `text` is not meant as a certificate.
    pub fn parse(text: &str) -> Option<Result<Certificate, String>> {
        #[derive(Deserialize)]
        struct Outline {
            format: Option<serde_json::Value>,
            proof: Option<serde::de::IgnoredAny>,
            max_degree: Option<serde::de::IgnoredAny>,
            spec: Option<serde::de::IgnoredAny>,
        }
        let outline: Outline = serde_json::from_str(text).ok()?;
        outline.proof.or(outline.max_degree.and(outline.spec))?;
        Some(match outline.format {
            Some(format) if format != Self::FORMAT => Err(format!(
                "it is a certificate of format {format}, and this version reads format {}",
                Self::FORMAT
            )),
            _ => serde_json::from_str(text)
                .map_err(|cause| format!("it is no whole certificate: {cause}")),
        })
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("all its keys are text")
    }
}

impl StoredStage {
    pub fn of(world: &World, stage: &Stage) -> StoredStage {
        let once = stage
            .facts
            .iter()
            .filter(|fact| **fact <= fact.flipped(world));
        let (rests, changes): (Vec<&Fact>, Vec<&Fact>) = once.partition(|fact| fact.is_rest());
        StoredStage {
            by: stage.by,
            rests: rests
                .iter()
                .map(|fact| [fact.link, fact.from[0], fact.from[1]])
                .collect(),
            changes: changes
                .iter()
                .map(|Fact { link, from, to }| [*link, from[0], from[1], to[0], to[1]])
                .collect(),
        }
    }
}

impl Case {
    /// The stage in the checker's own numbering of links and `faces`.
    pub(crate) fn read(
        &self,
        stored: &StoredStage,
        world: &World,
        faces: &[Face],
    ) -> Proving<Stage> {
        let face = |id: Id| place(faces, self.faces.get(usize::from(id))?);
        let fact = |[link, a, b, c, d]: [Id; 5]| {
            let link = place(&world.links, self.links.get(usize::from(link))?)?;
            Some(Fact {
                link,
                from: [face(a)?, face(b)?],
                to: [face(c)?, face(d)?],
            })
        };
        let rests = stored.rests.iter().map(|&[link, a, b]| [link, a, b, a, b]);
        let mut facts = Facts::new();
        for numbers in rests.chain(stored.changes.iter().copied()) {
            let stray = || {
                Obstacle::Wrong(
                    "a fact is about an edge or a face that these networks do not have".into(),
                )
            };
            let fact = fact(numbers).ok_or_else(stray)?;
            facts.extend([fact, fact.flipped(world)]);
        }
        Ok(Stage {
            by: stored.by,
            facts,
        })
    }
}
