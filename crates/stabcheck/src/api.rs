//! The library's way to start a run.

use std::time::Duration;

use crate::error::{Error, Result};
use crate::job::{Instances, Job, ModelFlags, SearchFlags};
use crate::params::{self, ParamFlag};
use crate::question::Question;
use crate::resources::Resources;
use crate::selection::Networks;
use crate::{Report, Spec, sweep};

/// What `stabcheck check` does. Each method is named after its flag, and takes the same words.
#[derive(Clone, Debug)]
#[must_use]
pub struct Check<'a> {
    spec: &'a Spec,
    networks: Networks,
    params: Vec<ParamFlag>,
    search: SearchFlags,
    timeout: Option<Duration>,
    graph_format: Option<String>,
    daemon: Option<String>,
    fairness: Option<String>,
    properties: Vec<String>,
}

impl<'a> Check<'a> {
    /// A check of the spec's own claims under its own daemon, on no network yet.
    pub fn new(spec: &'a Spec) -> Self {
        let (networks, params, search, properties) = Default::default();
        Check {
            spec,
            networks,
            params,
            search,
            properties,
            timeout: None,
            graph_format: None,
            daemon: None,
            fairness: None,
        }
    }

    /// Adds every connected graph of 2 to `nodes` nodes.
    pub fn up_to(mut self, nodes: usize) -> Self {
        self.networks.up_to.push(nodes);
        self
    }

    /// Adds a graph such as `ring:8` or `g6:C~`, or those of a file.
    pub fn graph(mut self, graph: &str) -> Self {
        self.networks.graph.push(graph.to_owned());
        self
    }

    /// Says how to read graph files that do not show their format.
    pub fn graph_format(mut self, format: &str) -> Self {
        self.graph_format = Some(format.to_owned());
        self
    }

    /// Checks one instance of each graph, like `--instances given`.
    pub fn given_instances(mut self) -> Self {
        self.search.instances = Instances::Given;
        self
    }

    /// Replaces the spec's daemon.
    pub fn daemon(mut self, daemon: &str) -> Self {
        self.daemon = Some(daemon.to_owned());
        self
    }

    /// Replaces the spec's fairness.
    pub fn fairness(mut self, fairness: &str) -> Self {
        self.fairness = Some(fairness.to_owned());
        self
    }

    /// Replaces a param of the spec.
    pub fn param(mut self, name: &str, value: i64) -> Self {
        self.params.push(ParamFlag {
            name: name.to_owned(),
            values: value..=value,
            is_range: false,
        });
        self
    }

    /// Adds a property to check in place of the spec's claims.
    pub fn property(mut self, property: &str) -> Self {
        self.properties.push(property.to_owned());
        self
    }

    /// Stops after this long. What is left is then incomplete.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Runs the check on all cores. A violation is a [`Report`]; only bad input is an error.
    pub fn run(&self) -> Result<Report> {
        let model = ModelFlags {
            daemon: parsed(&self.daemon)?,
            fairness: parsed(&self.fairness)?,
            param: self.params.clone(),
        };
        let protocol = &self.spec.protocol;
        let questions = Question::claims(protocol, &self.properties)?;
        let job = Job {
            params: params::setting(protocol, &self.params)?,
            ..Job::new(protocol, &model, &self.search, questions)
        };
        let networks = Networks {
            graph_format: parsed(&self.graph_format)?,
            ..self.networks.clone()
        };
        Resources {
            timeout: self.timeout,
            ..Resources::default()
        }
        .run(|limits| {
            let selection = networks.select(job.needs(), &|| limits.stopped())?;
            sweep::run(job, selection.into(), limits, sweep::Extras::NONE)
        })
    }
}

fn parsed<T: std::str::FromStr<Err = String>>(word: &Option<String>) -> Result<Option<T>> {
    word.as_deref()
        .map(str::parse)
        .transpose()
        .map_err(Error::new)
}
