//! The rules of a star's center as a table, with as few distinctions as the evaluator makes.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use stabcheck_proof::{Alternative, Draws, Id, Obstacle, Process, Proving, Star, World, explore};

/// A bit for each face.
pub type FaceSet = u64;

pub fn members(mut faces: FaceSet) -> impl Iterator<Item = Id> {
    std::iter::from_fn(move || {
        let first = (faces != 0).then(|| faces.trailing_zeros() as Id);
        faces &= faces.wrapping_sub(1);
        first
    })
}

/// What the center does in a state, beside some faces.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Deed {
    pub state: usize,
    /// `None` if it stays: it is disabled, or the daemon does not pick it.
    pub alternative: Option<Alternative>,
    pub is_disabled: bool,
    /// Whether it is disabled there, or has one alternative, which changes no shared variable. A fair
    /// component of such deeds has all that the center can ever do, so the center is silent in it.
    pub is_calm: bool,
}

pub struct Cases {
    pub deeds: Vec<Deed>,
    /// For each state of the [`Process`], the star's state with the same values.
    pub plain: Vec<usize>,
    degree: usize,
    /// For each case, the place of its deed, and then a set for each port.
    table: Vec<u64>,
}

impl Cases {
    /// `held` counts the bytes of all stars' tables.
    pub fn new(
        world: &World,
        star: &Star,
        draws: Draws,
        far_faces: &[Vec<Id>],
        held: &AtomicUsize,
    ) -> Proving<Cases> {
        let all: Vec<Vec<Id>> = star
            .links
            .iter()
            .map(|&link| far_faces[usize::from(link)].clone())
            .collect();
        let mut cases = Cases {
            deeds: Vec::new(),
            plain: Vec::new(),
            degree: all.len(),
            table: Vec::new(),
        };
        let (mut process, mut places) = (Process::new(star, draws), HashMap::new());
        while cases.plain.len() < process.states() {
            let state = cases.plain.len();
            cases.plain.push(process.plain(state));
            explore(&world.faces, all.clone(), world.means, |views| {
                let alternatives =
                    process.alternatives(state, &mut |port, column| views.read(port, column))?;
                let is_disabled = alternatives.is_empty();
                let is_quiet =
                    |only: &Alternative| !only.outcomes.is_empty() && !process.is_loud(state, only);
                let is_calm = is_disabled
                    || (draws != Draws::Lucky
                        && matches!(&alternatives[..], [only] if is_quiet(only)));
                let (before, moves) = (
                    cases.table.len(),
                    alternatives
                        .into_iter()
                        .filter(|alternative| !alternative.outcomes.is_empty()),
                );
                for alternative in moves.map(Some).chain([None]) {
                    let deed = Deed {
                        state,
                        alternative,
                        is_disabled,
                        is_calm,
                    };
                    let place = places.entry(deed).or_insert_with_key(|deed| {
                        cases.deeds.push(deed.clone());
                        cases.deeds.len() - 1
                    });
                    let sets = views
                        .left
                        .iter()
                        .map(|faces| faces.iter().fold(0, |set, face| set | 1 << face));
                    cases.table.extend([*place as u64].into_iter().chain(sets));
                }
                // A growing list takes up to twice its size.
                match held.fetch_add(16 * (cases.table.len() - before), Relaxed) as u64
                    > world.means.memory
                {
                    true => Err(Obstacle::TooLarge(
                        "the tables of the stars need more memory than allowed".into(),
                    )),
                    false => Ok(()),
                }
            })?;
        }
        Ok(cases)
    }

    pub fn len(&self) -> usize {
        self.table.len() / (self.degree + 1)
    }

    /// The place of its deed, and its faces.
    pub fn get(&self, case: usize) -> (usize, &[FaceSet]) {
        let row = &self.table[case * (self.degree + 1)..][..=self.degree];
        (row[0] as usize, &row[1..])
    }

    pub fn is_drawing(&self, state: usize) -> bool {
        self.plain[state] != state
    }
}
