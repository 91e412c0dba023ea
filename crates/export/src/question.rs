//! What can be asked, and in which language.

use std::fmt;

use stabcheck_spec::Property;

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Prism,
    Promela,
    Smv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    Closure,
    Convergence,
    Silence,
    SilentLegitimate,
    ExpectedSteps,
}

impl Language {
    /// Fails if the language has no way to ask `question`.
    pub fn admit(self, question: Query) -> Result<(), Error> {
        match (self, question) {
            (Language::Prism, _) | (_, Query::Closure | Query::Convergence) => Ok(()),
            (Language::Smv, Query::Silence | Query::SilentLegitimate) => Ok(()),
            _ => Err(Error::Inexpressible(self, question)),
        }
    }
}

impl Query {
    pub fn named(word: &str) -> Option<Query> {
        use Query::*;
        let all = [
            Closure,
            Convergence,
            Silence,
            SilentLegitimate,
            ExpectedSteps,
        ];
        all.into_iter()
            .find(|question| question.to_string() == word)
    }

    pub(crate) fn depends_on_fairness(self) -> bool {
        matches!(self, Query::Convergence | Query::Silence)
    }

    pub(crate) fn is_about_silence(self) -> bool {
        matches!(self, Query::Silence | Query::SilentLegitimate)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(["PRISM", "Promela", "SMV"][*self as usize])
    }
}

impl fmt::Display for Query {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Query::Closure => Property::Closure.fmt(out),
            Query::Convergence => Property::Convergence.fmt(out),
            Query::Silence => Property::Silence.fmt(out),
            Query::SilentLegitimate => Property::SilentLegitimate.fmt(out),
            Query::ExpectedSteps => out.pad("expected_steps"),
        }
    }
}
