//! Goes through all combinations of the neighbors' faces, telling apart only what is read.

use stabcheck_spec::{Reader, Value};

use crate::{Face, Id, Means, Proving};

/// Gives one value of the face on a port, by port and by place in the face.
pub type Look<'a> = &'a mut dyn FnMut(usize, usize) -> Value;

/// Some combinations of faces, on which all reads so far agree.
pub struct Views<'a> {
    faces: &'a [Face],
    /// The faces that each port may have.
    pub left: Vec<Vec<Id>>,
    postponed: Vec<Vec<Vec<Id>>>,
}

impl Views<'_> {
    /// If the faces left disagree on this value, those that have another are postponed.
    pub fn read(&mut self, port: usize, column: usize) -> Value {
        let value_of = |face: &Id| self.faces[usize::from(*face)][column];
        let value = value_of(&self.left[port][0]);
        if self.left[port].iter().any(|face| value_of(face) != value) {
            let mut others = self.left.clone();
            others[port].retain(|face| value_of(face) != value);
            self.postponed.push(others);
            self.left[port].retain(|face| value_of(face) == value);
        }
        value
    }
}

/// Calls `visit` until each combination of the `candidates` of the ports was left after one call.
pub fn explore(
    faces: &[Face],
    candidates: Vec<Vec<Id>>,
    means: &Means,
    mut visit: impl FnMut(&mut Views) -> Proving<()>,
) -> Proving<()> {
    let postponed = Vec::from_iter((!candidates.iter().any(Vec::is_empty)).then_some(candidates));
    let mut views = Views {
        faces,
        left: Vec::new(),
        postponed,
    };
    while let Some(left) = views.postponed.pop() {
        means.spend(1)?;
        views.left = left;
        visit(&mut views)?;
    }
    Ok(())
}

/// A star, as the evaluator reads it. The variables start at `offset` in `own`, and in each face.
pub(crate) struct StarReader<'a, 'b> {
    pub own: &'a [Value],
    pub look: Look<'b>,
    pub offset: usize,
}

impl Reader for StarReader<'_, '_> {
    fn variable(&mut self, process: usize, variable: usize) -> Value {
        match process {
            0 => self.own[self.offset + variable],
            neighbor => (self.look)(neighbor - 1, self.offset + variable),
        }
    }
}
