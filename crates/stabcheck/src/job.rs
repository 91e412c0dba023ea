//! A question in full: the spec, the model, the instances and what to find out about them.

use std::sync::Arc;

use stabcheck_engine::{Reduction, Reductions};
use stabcheck_spec::{Daemon, Fairness, Protocol, Scheduler};

use crate::params::{ParamFlag, Setting};
use crate::question::Question;
use crate::selection::Needs;
use crate::single::Single;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Instances {
    /// Every port numbering, coloring, identifier assignment, root and orientation
    #[default]
    All,
    /// One instance of each graph, following its node numbers
    Given,
}

/// Overrides parts of the spec.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelFlags {
    /// distributed, central, locally_central or synchronous
    #[arg(long, value_name = "D")]
    pub daemon: Option<Daemon>,
    /// fair or unfair
    #[arg(long, value_name = "F")]
    pub fairness: Option<Fairness>,
    /// Give a param of the spec this value, or try each value of a range such as K=2..8
    #[arg(long, value_name = "NAME=VALUE")]
    pub param: Vec<ParamFlag>,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// Which instances of each graph to check
    #[arg(long, value_enum, default_value_t)]
    pub instances: Instances,
    /// Go on past the smallest failing graph, and give every graph every result
    #[arg(long)]
    pub keep_going: bool,
    /// Visit every instance, every configuration and every daemon choice
    #[arg(long)]
    pub no_reductions: bool,
    /// Switch off these reductions only
    #[arg(long, value_name = "REDUCTION,...", value_delimiter = ',')]
    pub without: Vec<Reduction>,
}

#[derive(Clone)]
pub struct Job {
    pub protocol: Protocol,
    pub scheduler: Scheduler,
    pub params: Setting,
    pub instances: Instances,
    pub keep_going: bool,
    pub reductions: Reductions,
    pub questions: Vec<Question>,
    /// Whether expectations are wanted as fractions.
    pub exact: bool,
    /// The one instance, and the configuration of it, from which to search.
    pub start: Option<Arc<Single>>,
}

impl ModelFlags {
    pub fn scheduler(&self, protocol: &Protocol) -> Scheduler {
        Scheduler {
            daemon: self.daemon.unwrap_or(protocol.scheduler.daemon),
            fairness: self.fairness.unwrap_or(protocol.scheduler.fairness),
        }
    }
}

impl Job {
    /// With the spec's own params.
    pub fn new(
        protocol: &Protocol,
        model: &ModelFlags,
        search: &SearchFlags,
        questions: Vec<Question>,
    ) -> Job {
        let distinct = questions
            .iter()
            .enumerate()
            .filter(|(place, question)| !questions[..*place].contains(question));
        let mut job = Job {
            protocol: protocol.clone(),
            scheduler: model.scheduler(protocol),
            params: Setting::new(),
            instances: search.instances,
            keep_going: search.keep_going,
            reductions: if search.no_reductions {
                Reductions::NONE
            } else {
                Reductions::ALL
            },
            questions: distinct.map(|(_, question)| *question).collect(),
            exact: false,
            start: None,
        };
        // A worst case depends on the order in which a pointer visits the neighbors, unless it is
        // about one step: `x := next(x)` reads nobody.
        let sees_order = |question: &Question| {
            question
                .measure()
                .is_some_and(|measure| !measure.is_of_one_step())
        };
        let inexact = job
            .questions
            .iter()
            .any(sees_order)
            .then_some(Reduction::AllPorts);
        job.reductions = search
            .without
            .iter()
            .copied()
            .chain(inexact)
            .fold(job.reductions, Reductions::without);
        job
    }

    pub fn is_measuring(&self) -> bool {
        self.questions
            .iter()
            .any(|question| question.measure().is_some())
    }

    /// Narrows the job to what one configuration can reach.
    pub fn start_from(&mut self, single: Single) {
        self.params = single.overrides.clone();
        self.instances = Instances::Given;
        self.start = Some(Arc::new(single));
    }

    pub fn needs(&self) -> Needs {
        Needs {
            knowledge: self.protocol.knowledge,
            node_numbers_matter: self.instances == Instances::Given,
        }
    }
}
