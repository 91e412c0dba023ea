//! What the center of a star may do, with three ways to treat a *loud draw*: a choice with several
//! outcomes, of which one changes a shared variable.
//!
//! **Luck.** Split each step in two. First its movers act, except that those with a loud draw only note
//! its outcomes. Then these draw one after another. Each gets an outcome that leaves it silent, if there
//! is one, and of those that are left a quiet one, if there is one. Suppose that an end component has a
//! step with a loud draw. Any outcome stays in the component, and from there a path leads to a loud draw
//! again. So some computation with such luck, perhaps an unfair one, has loud draws forever. If none
//! has, no end component has any, and they can be left out.

use stabcheck_spec::{Action, Evaluator, Value};

use super::views::{Look, StarReader};
use crate::{Obstacle, Proving, Star};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draws {
    /// Every draw has all its outcomes.
    Random,
    /// Loud draws are lucky. The daemon is unfair, and picks the outcomes of the others.
    Lucky,
    /// Loud draws are left out, though they still make a process enabled.
    Quiet,
}

/// One thing that the daemon may make the center do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alternative {
    pub rule: usize,
    /// The states that it may lead to. None if it is left out.
    pub outcomes: Vec<usize>,
}

/// The center, halfway through a step with a loud draw.
#[derive(PartialEq)]
struct Drawing {
    state: usize,
    draw: Alternative,
}

/// Its states are those of the star, and after them those in which it is drawing, as they are found.
pub struct Process<'a> {
    star: &'a Star<'a>,
    draws: Draws,
    drawing: Vec<Drawing>,
}

impl<'a> Process<'a> {
    pub fn new(star: &'a Star<'a>, draws: Draws) -> Self {
        Process {
            star,
            draws,
            drawing: Vec::new(),
        }
    }

    pub fn states(&self) -> usize {
        self.star.states.len() + self.drawing.len()
    }

    /// If so, no neighbor changes along with its next move.
    pub fn is_drawing(&self, state: usize) -> bool {
        state >= self.star.states.len()
    }

    /// The state of the star that has the same values.
    pub fn plain(&self, state: usize) -> usize {
        state
            .checked_sub(self.star.states.len())
            .map_or(state, |index| self.drawing[index].state)
    }

    pub(crate) fn actions(&self, own: &[Value], look: Look) -> Proving<Vec<Action>> {
        let (system, reader) = (
            &self.star.system,
            &mut StarReader {
                own,
                look,
                offset: 0,
            },
        );
        let actions = Evaluator::new(system, reader).actions(0);
        actions.map_err(|fault| Obstacle::of_fault(system.protocol, &fault))
    }

    /// As the spec has them. Empty if the center is disabled.
    pub(crate) fn real_alternatives(&self, state: usize, look: Look) -> Proving<Vec<Alternative>> {
        let states = &self.star.states;
        let number = |(values, _)| states.binary_search(&values).expect("it is in its domain");
        let alternative = |action: Action| Alternative {
            rule: action.rule,
            outcomes: action
                .outcomes(&states[state])
                .into_iter()
                .map(number)
                .collect(),
        };
        Ok(self
            .actions(&states[state], look)?
            .into_iter()
            .map(alternative)
            .collect())
    }

    fn changes_shared(&self, state: usize, next: usize) -> bool {
        let (states, variables) = (&self.star.states, &self.star.system.protocol.variables);
        (0..variables.len())
            .any(|index| variables[index].shared && states[next][index] != states[state][index])
    }

    pub fn is_loud(&self, state: usize, alternative: &Alternative) -> bool {
        alternative
            .outcomes
            .iter()
            .any(|&next| self.changes_shared(state, next))
    }

    /// Whether the center never changes a shared variable, while its neighbors keep their faces. A
    /// configuration is silent exactly if each process is.
    pub fn is_silent(&self, state: usize, look: Look) -> Proving<bool> {
        let (mut reached, mut done) = (vec![state], 0);
        while let Some(&state) = reached.get(done) {
            done += 1;
            for alternative in self.real_alternatives(state, look)? {
                if self.is_loud(state, &alternative) {
                    return Ok(false);
                }
                for next in alternative.outcomes {
                    if !reached.contains(&next) {
                        reached.push(next);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Empty if the center is disabled.
    pub fn alternatives(&mut self, state: usize, look: Look) -> Proving<Vec<Alternative>> {
        let each = |rule, outcomes: Vec<usize>| {
            outcomes.into_iter().map(move |next| Alternative {
                rule,
                outcomes: vec![next],
            })
        };
        if let Some(index) = state.checked_sub(self.star.states.len()) {
            let Alternative { rule, outcomes } = self.drawing[index].draw.clone();
            let mut luck = Vec::new();
            for &next in &outcomes {
                luck.push((
                    self.is_silent(next, look)?,
                    !self.changes_shared(self.plain(state), next),
                ));
            }
            let best = luck.iter().max();
            let luckiest = outcomes
                .into_iter()
                .zip(&luck)
                .filter(|(_, luck)| Some(*luck) == best);
            return Ok(each(rule, luckiest.map(|(next, _)| next).collect()).collect());
        }
        let mut alternatives = Vec::new();
        for real in self.real_alternatives(state, look)? {
            let (rule, is_loud_draw) = (
                real.rule,
                real.outcomes.len() > 1 && self.is_loud(state, &real),
            );
            match (self.draws, is_loud_draw) {
                (Draws::Random, _) | (Draws::Quiet, false) => alternatives.push(real),
                (Draws::Quiet, true) => alternatives.push(Alternative {
                    rule,
                    outcomes: Vec::new(),
                }),
                (Draws::Lucky, false) => alternatives.extend(each(rule, real.outcomes)),
                (Draws::Lucky, true) => {
                    let drawing = Drawing { state, draw: real };
                    let known = self.drawing.iter().position(|known| *known == drawing);
                    let next = self.star.states.len() + known.unwrap_or(self.drawing.len());
                    self.drawing.extend(known.is_none().then_some(drawing));
                    alternatives.extend(each(rule, vec![next]));
                }
            }
        }
        Ok(alternatives)
    }
}
