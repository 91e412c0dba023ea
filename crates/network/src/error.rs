//! What can be wrong with a graph that the user names.

use crate::formats::MAX_COLUMNS;
use crate::load::MAX_TOTAL_SIZE;
use crate::{MAX_EDGES, MAX_NODES};

/// Why a graph could not be loaded. Each message is complete: none has a separate cause.
#[derive(Debug, thiserror::Error)]
pub enum NetworkError {
    #[error("invalid graph6: {0}")]
    Graph6(String),
    #[error("invalid sparse6: {0}")]
    Sparse6(String),
    #[error("{0}")]
    Malformed(String),
    #[error(
        "this looks like {0}, which cannot be read; save it as GraphML, GML, DOT or an edge list"
    )]
    Unsupported(&'static str),
    #[error("it could be {0}, or {1}, and nothing in it decides; choose with {2}")]
    Ambiguous(String, String, String),
    #[error(
        "its graphs have more than {MAX_TOTAL_SIZE} nodes and edges in all, which is the limit; split it"
    )]
    TooManyGraphs,
    #[error("line {line}: {error}")]
    OnLine {
        line: usize,
        error: Box<NetworkError>,
    },
    #[error(
        "`{0}` is neither a file nor one of ring:N, path:N, star:N, complete:N, grid:RxC, g6:STRING"
    )]
    UnknownGraph(String),
    #[error("expected {0}")]
    BadSize(&'static str),
    #[error("the graph needs at least {0} nodes")]
    TooFewNodes(usize),
    #[error("the graph has more than {MAX_NODES} nodes, which is the limit")]
    TooManyNodes,
    #[error("the graph has more than {MAX_EDGES} edges, which is the limit")]
    TooManyEdges,
    #[error("the row has more than {MAX_COLUMNS} columns, which is the limit")]
    TooManyColumns,
    #[error("the graph is not connected: no path joins {0} and {1}")]
    Disconnected(String, String),
    #[error("there is no graph in it")]
    Empty,
    #[error("cannot be read: {0}")]
    Unreadable(std::io::Error),
    /// Another error, with the argument or the file and line that it is about.
    #[error("{place}: {error}")]
    At {
        place: String,
        error: Box<NetworkError>,
    },
}

impl NetworkError {
    pub(crate) fn at(self, place: impl Into<String>) -> NetworkError {
        let (place, error) = match self {
            NetworkError::OnLine { line, error } => {
                (format!("{}, line {line}", place.into()), error)
            }
            error => (place.into(), Box::new(error)),
        };
        NetworkError::At { place, error }
    }

    pub(crate) fn on_line(self, line: usize) -> NetworkError {
        match self {
            NetworkError::OnLine { .. } => self,
            error => NetworkError::OnLine {
                line,
                error: Box::new(error),
            },
        }
    }
}
