//! Port numberings.

use std::sync::Arc;

use super::Numberings;
use super::orderly::LabelKind;
use crate::symmetry::Automorphism;
use crate::{Graph, Instance};

/// A letter for each port of each node in turn: the neighbor on it. Up to rotation, a node's
/// lowest neighbor is on its first port.
pub(super) struct PortOrders {
    graph: Arc<Graph>,
    kind: Numberings,
    /// The position of each node's first port.
    start: Vec<usize>,
    /// The node that each position belongs to.
    owner: Vec<usize>,
}

impl PortOrders {
    pub fn new(graph: Arc<Graph>, kind: Numberings) -> PortOrders {
        let (mut start, mut owner) = (Vec::new(), Vec::new());
        for p in 0..graph.nodes() {
            start.push(owner.len());
            owner.extend(std::iter::repeat_n(p, graph.degree(p)));
        }
        PortOrders {
            graph,
            kind,
            start,
            owner,
        }
    }

    /// As many of the ports of `p` as `prefix` has numbered.
    fn numbered<'a>(&self, prefix: &'a [usize], p: usize) -> &'a [usize] {
        let rest = prefix.get(self.start[p]..).unwrap_or_default();
        &rest[..rest.len().min(self.graph.degree(p))]
    }
}

impl LabelKind for PortOrders {
    fn length(&self) -> usize {
        self.owner.len()
    }

    fn next_letter(&self, prefix: &[usize], from: usize) -> Option<usize> {
        let p = self.owner[prefix.len()];
        let mut taken = self.numbered(prefix, p).to_vec();
        taken.sort_unstable();
        let mut candidates = self.graph.neighbors(p);
        if self.kind == Numberings::UpToRotation && taken.is_empty() {
            candidates = &candidates[..1];
        }
        candidates
            .iter()
            .copied()
            .find(|q| *q >= from && taken.binary_search(q).is_err())
    }

    fn mapped_letter(
        &self,
        prefix: &[usize],
        position: usize,
        automorphism: &Automorphism,
    ) -> Option<usize> {
        let p = self.owner[position];
        let mut port = position - self.start[p];
        let mapped_ports = self.numbered(prefix, automorphism.image[p]);
        if self.kind == Numberings::UpToRotation {
            let lowest = self.graph.neighbors(p)[0];
            let rotation = mapped_ports
                .iter()
                .position(|&q| q == automorphism.image[lowest])?;
            port = (port + rotation) % self.graph.degree(p);
        }
        mapped_ports.get(port).map(|&q| automorphism.preimage[q])
    }

    fn apply(&self, word: &[usize], instance: &mut Instance) {
        instance.ports = (0..self.graph.nodes())
            .map(|p| self.numbered(word, p).to_vec())
            .collect();
    }
}
