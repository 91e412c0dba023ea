//! The networks of the two impossibility theorems, and where their proofs cut them.

use std::sync::Arc;

use stabcheck_network::{Graph, Instance, Knowledge};

/// One case of one proof.
pub struct Blueprint {
    /// The network of both sources. It is rooted at node 0.
    arcs: Vec<(usize, usize)>,
    names: Vec<String>,
    /// For each source, the `(reader, neighbor)` edges that it is cut along. The i-th reader of one
    /// source is joined to the i-th of the other, and the first two hold the clashing states.
    pub cuts: [Vec<(usize, usize)>; 2],
}

impl Blueprint {
    /// Theorem 1: a center of degree `delta` whose neighbors have that degree too. The center does
    /// not read a neighbor, which in turn does not read a leaf (case 1) or the center (case 2).
    pub fn anonymous(delta: usize, case: u8) -> Blueprint {
        let (arcs, center, middle, leaf) = if delta == 2 {
            (vec![(0, 1), (1, 2), (2, 3), (3, 4)], 2, 3, 4)
        } else {
            let leaves =
                (0..delta * (delta - 1)).map(|leaf| (1 + leaf / (delta - 1), 1 + delta + leaf));
            (
                (1..=delta)
                    .map(|middle| (0, middle))
                    .chain(leaves)
                    .collect(),
                0,
                1,
                1 + delta,
            )
        };
        let names = (1..=arcs.len() + 1)
            .map(|number| format!("p{number}"))
            .collect();
        Blueprint {
            arcs,
            names,
            cuts: [
                vec![(center, middle)],
                vec![(middle, if case == 1 { leaf } else { center })],
            ],
        }
    }

    /// Theorem 2: the cycle p1 -> p2 -> p5 <- p4 -> p6 <- p3 <- p1, with `delta - 2` pendant nodes
    /// on each process. p2 does not read p5 (case 1) or p1 (case 2).
    pub fn rooted(delta: usize, case: u8) -> Blueprint {
        let [p1, p2, p3, p4, p5, p6] = [0, 1, 2, 3, 4, 5];
        let mut arcs = vec![(p1, p2), (p2, p5), (p4, p5), (p4, p6), (p3, p6), (p1, p3)];
        let mut names: Vec<String> = (1..=6).map(|number| format!("p{number}")).collect();
        for (process, number) in
            (0..6).flat_map(|process| (1..delta - 1).map(move |number| (process, number)))
        {
            arcs.push(if process < p5 {
                (process, names.len())
            } else {
                (names.len(), process)
            });
            names.push(format!("p{}.{number}", process + 1));
        }
        let first = if case == 1 {
            vec![(p2, p5), (p6, p4)]
        } else {
            vec![(p2, p1), (p5, p4)]
        };
        let second = first
            .iter()
            .map(|&(reader, neighbor)| (neighbor, reader))
            .collect();
        Blueprint {
            arcs,
            names,
            cuts: [first, second],
        }
    }

    /// The instances to search for a source. The proofs pick which port of a reader is the cut one,
    /// so each reader's ports are also tried in the opposite order.
    pub fn instances(&self, source: usize, knowledge: Knowledge) -> Vec<Instance> {
        let graph = Graph::from_edges(self.names.len(), self.arcs.iter().copied())
            .with_names(self.names.clone());
        let mut instance =
            Instance::given(Arc::new(graph), knowledge).expect("the spec does not need a ring");
        if let Some(outgoing) = &mut instance.outgoing {
            outgoing.iter_mut().for_each(Vec::clear);
            self.arcs
                .iter()
                .for_each(|&(tail, head)| outgoing[tail].push(head));
            outgoing.iter_mut().for_each(|heads| heads.sort_unstable());
        }
        let mut instances = vec![instance];
        for &(reader, _) in &self.cuts[source] {
            let mut mirrored = instances.clone();
            mirrored
                .iter_mut()
                .for_each(|instance| instance.ports[reader].reverse());
            instances.extend(mirrored);
        }
        instances
    }

    /// The nodes on the readers' side of a source's cuts, ascending.
    fn kept(&self, source: usize, graph: &Graph) -> Vec<usize> {
        let (mut kept, mut done) = (vec![self.cuts[source][0].0], 0);
        while let Some(&node) = kept.get(done) {
            done += 1;
            let fresh = graph.neighbors(node).iter().filter(|&&next| {
                !kept.contains(&next) && !self.cuts[source].contains(&(node, next))
            });
            kept.extend(fresh.collect::<Vec<_>>());
        }
        kept.sort_unstable();
        kept
    }

    /// The glued network, and the source and node that each of its processes comes from.
    pub fn glue(
        &self,
        sources: [&Instance; 2],
        knowledge: Knowledge,
    ) -> (Instance, Vec<(usize, usize)>) {
        let kept = [0, 1].map(|source| self.kept(source, &sources[source].graph));
        let mut origin: Vec<(usize, usize)> = (0..2)
            .flat_map(|source| kept[source].iter().map(move |&node| (source, node)))
            .collect();
        let keeps_shape = self.cuts[0][0].0 == self.cuts[1][0].1;
        if keeps_shape {
            origin.sort_by_key(|&(_, node)| node);
        } else {
            // The second part is turned round, so that a chain is numbered along its length.
            origin[kept[0].len()..].reverse();
        }
        let place = |wanted: (usize, usize)| {
            origin
                .iter()
                .position(|&known| known == wanted)
                .expect("the node is kept")
        };
        let ports = origin.iter().map(|&(source, node)| {
            let across = |neighbor: usize| {
                self.cuts[source]
                    .iter()
                    .position(|&cut| cut == (node, neighbor))
            };
            let lead = |&neighbor: &usize| {
                across(neighbor).map_or((source, neighbor), |cut| {
                    (1 - source, self.cuts[1 - source][cut].0)
                })
            };
            sources[source].ports[node]
                .iter()
                .map(|neighbor| place(lead(neighbor)))
                .collect()
        });
        let ports: Vec<Vec<usize>> = ports.collect();
        if keeps_shape {
            return (
                Instance {
                    ports,
                    ..sources[0].clone()
                },
                origin,
            );
        }
        let edges = ports
            .iter()
            .enumerate()
            .flat_map(|(p, own)| own.iter().map(move |&q| (p, q)));
        let graph = Graph::from_edges(ports.len(), edges).with_names(
            (1..=ports.len())
                .map(|number| format!("p{number}'"))
                .collect(),
        );
        let given =
            Instance::given(Arc::new(graph), knowledge).expect("the spec does not need a ring");
        (Instance { ports, ..given }, origin)
    }
}
