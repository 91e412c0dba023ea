//! A daemon's choices in groups, for a language where a step cannot be put together piecemeal.

use stabcheck_network::Graph;
use stabcheck_spec::Daemon;

use super::Task;
use crate::Error;

/// The most partial sets that the search for independent sets may visit.
const MAX_VISITS: usize = 200_000;

/// The steps in which `leader` moves, along with any of `followers`.
pub struct MoverGroup {
    pub leader: usize,
    pub followers: Vec<usize>,
}

/// Selections that cover every step of an asynchronous daemon. The lowest mover leads a step,
/// except that under fairness any mover may, since only the leader counts as served.
pub fn selections(task: &Task) -> Result<Vec<MoverGroup>, Error> {
    let graph = &task.system.instance.graph;
    let can_move = |&process: &usize| !task.model.processes[process].lanes.is_empty();
    let movers: Vec<usize> = (0..graph.nodes()).filter(can_move).collect();
    let mut search = IndependentSets {
        graph,
        visits: 0,
        found: Vec::new(),
    };
    let mut selections = Vec::new();
    for &leader in &movers {
        let mut others = movers.clone();
        others.retain(|&other| other > leader || (other < leader && task.tracks_fairness()));
        let groups = match task.scheduler.daemon {
            Daemon::Central => vec![Vec::new()],
            Daemon::LocallyCentral => {
                others.retain(|&other| !graph.has_edge(leader, other));
                search.extend(&mut Vec::new(), others, Vec::new())?;
                std::mem::take(&mut search.found)
            }
            Daemon::Distributed | Daemon::Synchronous => vec![others],
        };
        selections.extend(
            groups
                .into_iter()
                .map(|followers| MoverGroup { leader, followers }),
        );
    }
    Ok(selections)
}

/// Bron and Kerbosch's search, for maximal independent sets.
struct IndependentSets<'a> {
    graph: &'a Graph,
    visits: usize,
    found: Vec<Vec<usize>>,
}

impl IndependentSets<'_> {
    fn extend(
        &mut self,
        set: &mut Vec<usize>,
        mut open: Vec<usize>,
        mut tried: Vec<usize>,
    ) -> Result<(), Error> {
        self.visits += 1 + open.len();
        if self.visits > MAX_VISITS {
            return Err(Error::TooLarge);
        }
        if open.is_empty() && tried.is_empty() {
            self.found.push(set.clone());
        }
        while let Some(node) = open.pop() {
            let graph = self.graph;
            let apart = |nodes: &[usize]| {
                nodes
                    .iter()
                    .copied()
                    .filter(|&other| !graph.has_edge(node, other))
                    .collect()
            };
            set.push(node);
            self.extend(set, apart(&open), apart(&tried))?;
            set.pop();
            tried.push(node);
        }
        Ok(())
    }
}
