//! Tarjan's algorithm for strongly connected components, for graphs whose edges are stored.

const UNVISITED: u32 = 0;
/// Larger than any time of entry, so a finished node never lowers a minimum.
const FINISHED: u32 = u32::MAX;

/// The buffers of a search. They are kept, because most graphs are tiny and there are millions.
#[derive(Default)]
pub struct Tarjan {
    /// For each node, the earliest time of entry that it is known to reach.
    low: Vec<u32>,
    stack: Vec<u32>,
    /// The current path: a node, how many of its edges are done, and its time of entry.
    path: Vec<(u32, u32, u32)>,
}

impl Tarjan {
    /// Gives `found` each component that `starts` reach, after all those that it leads to.
    #[inline]
    pub fn run<'a>(
        &mut self,
        nodes: usize,
        starts: impl Iterator<Item = u32>,
        targets: impl Fn(u32) -> &'a [u32],
        mut found: impl FnMut(&[u32]),
    ) {
        let Tarjan { low, stack, path } = self;
        low.clear();
        low.resize(nodes, UNVISITED);
        let mut clock = 0;
        for start in starts {
            let mut entering = (low[start as usize] == UNVISITED).then_some(start);
            loop {
                if let Some(node) = entering.take() {
                    clock += 1;
                    low[node as usize] = clock;
                    stack.push(node);
                    path.push((node, 0, clock));
                }
                let Some((node, done, entered)) = path.last_mut() else {
                    break;
                };
                let mut lowest = low[*node as usize];
                for &target in &targets(*node)[*done as usize..] {
                    if low[target as usize] == UNVISITED {
                        entering = Some(target);
                        break;
                    }
                    lowest = lowest.min(low[target as usize]);
                    *done += 1;
                }
                low[*node as usize] = lowest;
                if entering.is_some() {
                    continue;
                }
                if lowest == *entered {
                    let first = stack
                        .iter()
                        .rposition(|member| member == node)
                        .expect("a node on the path is on the stack");
                    stack[first..]
                        .iter()
                        .for_each(|&member| low[member as usize] = FINISHED);
                    found(&stack[first..]);
                    stack.truncate(first);
                }
                path.pop();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn components_come_after_those_that_they_lead_to() {
        let edges: [&[u32]; 6] = [&[1], &[2, 0], &[3, 4], &[2], &[], &[0]];
        let mut components = Vec::new();
        super::Tarjan::default().run(
            6,
            [0].into_iter(),
            |node| edges[node as usize],
            |members| components.push(members.to_vec()),
        );
        assert_eq!(components, [vec![4], vec![2, 3], vec![0, 1]]);
    }
}
