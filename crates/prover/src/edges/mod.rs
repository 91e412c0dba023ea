//! A pass that follows one edge of a star at a time, and so avoids the exponential graph of the whole.
//!
//! The center's rules are listed as *cases*: a state, a set of faces for each port, and what it does
//! there. Project a recurring component of the star's graph on one port. The image lies in a recurring
//! component of the graph of the center and that neighbor, in which the center may use any case that is
//! left. So a face with which a case is in no such component can be taken from that case. That may end
//! the case, which shrinks the graphs of the other ports, and so on.
//!
//! What is left includes all that the whole star supports. So `replay`, which looks at whole stars,
//! accepts every stage that is found this way.

mod cases;
mod port_graph;

use std::collections::BTreeSet;

use stabcheck_proof::{Draws, Fact, Facts, Neighborhood, Obstacle, Proving, Star, Support, World};

use cases::{Cases, FaceSet, members};
use port_graph::{PortGraph, Rows};

pub struct EdgePass<'a> {
    world: &'a World<'a>,
    draws: Draws,
    cases: Vec<Cases>,
}

impl<'a> EdgePass<'a> {
    pub fn new(world: &'a World<'a>, draws: Draws) -> Proving<Self> {
        if world.faces.len() > FaceSet::BITS as usize {
            return Err(Obstacle::TooLarge(format!(
                "a process can show a neighbor more than {} faces",
                FaceSet::BITS
            )));
        }
        let (far_faces, held) = (world.far_faces(), 0.into());
        let cases = world.each_star(|_, star| Cases::new(world, star, draws, &far_faces, &held))?;
        Ok(EdgePass {
            world,
            draws,
            cases,
        })
    }

    /// As [`stabcheck_proof::recurring`] has it, or more. The ports are gone through at most `rounds` times.
    pub fn support(&self, facts: &Facts, rounds: usize) -> Proving<Support> {
        let rows = Rows::of(self.world, facts);
        let supports = self
            .world
            .each_star(|number, star| self.of_star(number, star, &rows, rounds))?;
        let mut support = supports.into_iter().fold(Support::default(), Support::and);
        support.open = support.open.filter(|_| !support.rules.is_empty());
        Ok(support)
    }

    fn of_star(
        &self,
        number: usize,
        star: &Star,
        rows: &[Rows],
        rounds: usize,
    ) -> Proving<Support> {
        let (world, cases, degree) = (self.world, &self.cases[number], star.links.len());
        let is_fair = world.scheduler.is_fair() && self.draws != Draws::Lucky;
        let rows: Vec<&Rows> = star
            .links
            .iter()
            .map(|&link| &rows[usize::from(link)])
            .collect();
        // For each deed and port, the faces with which it may still recur.
        let beside =
            |state: usize, port: usize| rows[port].beside(star.shown[cases.plain[state]][port]);
        let mut allowed: Vec<FaceSet> = cases
            .deeds
            .iter()
            .flat_map(|deed| (0..degree).map(|port| beside(deed.state, port)))
            .collect();
        let mut live: Vec<usize> = (0..cases.len()).collect();
        let (mut support, mut graphs, mut used_before) =
            (Support::default(), Vec::new(), Vec::new());
        for round in 0.. {
            world.means.spend(1 + live.len() as u64 / 16)?;
            let mut used = vec![0; allowed.len()];
            live.retain(|&case| {
                let (deed, faces) = cases.get(case);
                let ports = deed * degree..(deed + 1) * degree;
                let left = faces
                    .iter()
                    .zip(&allowed[ports.clone()])
                    .map(|(faces, allowed)| faces & allowed);
                let is_live = left.clone().all(|faces| faces != 0);
                if is_live {
                    used[ports]
                        .iter_mut()
                        .zip(left)
                        .for_each(|(used, faces)| *used |= faces);
                }
                is_live
            });
            if round == rounds || used == used_before {
                break;
            }
            let each =
                (0..degree).map(|port| PortGraph::new(world, star, cases, port, rows[port], &used));
            graphs = each.collect::<Proving<_>>()?;
            allowed.fill(0);
            support.facts.clear();
            for graph in &graphs {
                graph.keep_recurring(is_fair, &mut allowed, &mut support.facts);
            }
            used_before = used;
        }
        graphs
            .iter()
            .for_each(|graph| graph.add_rests(is_fair, &mut support.facts));
        let (mut seen, is_at_rest) = (BTreeSet::new(), support.facts.iter().all(Fact::is_rest));
        for case in live {
            let (index, faces) = cases.get(case);
            if !seen.insert(index) {
                continue;
            }
            let deed = &cases.deeds[index];
            let first = |(port, faces): (usize, &FaceSet)| {
                members(faces & allowed[index * degree + port])
                    .next()
                    .expect("the case is live")
            };
            let neighborhood = || Neighborhood {
                star: number,
                own: star.states[cases.plain[deed.state]].clone(),
                faces: faces
                    .iter()
                    .enumerate()
                    .map(first)
                    .map(|face| world.faces[usize::from(face)].clone())
                    .collect(),
            };
            if let Some(alternative) = &deed.alternative {
                support
                    .rules
                    .entry(alternative.rule)
                    .or_insert_with(neighborhood);
            }
            let is_open = match self.draws {
                Draws::Lucky => deed.alternative.is_some() && cases.is_drawing(deed.state),
                // An unfair daemon may hold back a process that is not silent.
                _ if !is_fair => true,
                // Between neighbors at rest, a fair one makes it move from each state that recurs.
                _ => !deed.is_calm && (deed.alternative.is_some() || !is_at_rest),
            };
            if is_open && support.open.is_none() {
                support.open = Some(neighborhood());
            }
        }
        Ok(support)
    }
}
