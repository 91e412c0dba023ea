//! The networks on which a statement is tested.

use std::fmt;

use stabcheck_sweep::job::Instances;
use stabcheck_sweep::selection::Networks;

#[derive(Clone, Copy)]
pub struct Extent {
    /// Every connected graph of up to so many nodes.
    pub up_to: Option<usize>,
    pub graphs: &'static [&'static str],
    pub instances: Instances,
}

impl Extent {
    pub const fn up_to(nodes: usize) -> Extent {
        Extent {
            up_to: Some(nodes),
            graphs: &[],
            instances: Instances::All,
        }
    }

    pub const fn only(graphs: &'static [&'static str], instances: Instances) -> Extent {
        Extent {
            up_to: None,
            graphs,
            instances,
        }
    }

    pub const fn and(self, graphs: &'static [&'static str]) -> Extent {
        Extent { graphs, ..self }
    }

    pub fn networks(self) -> Networks {
        Networks {
            up_to: self.up_to.into_iter().collect(),
            graph: self.graphs.iter().map(|&graph| graph.to_owned()).collect(),
            ..Networks::default()
        }
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let up_to = self.up_to.map(|nodes| format!("up to {nodes}"));
        let given = (self.instances == Instances::Given).then_some("given");
        let words: Vec<&str> = up_to
            .as_deref()
            .into_iter()
            .chain(self.graphs.iter().copied())
            .chain(given)
            .collect();
        out.write_str(&words.join(" "))
    }
}
