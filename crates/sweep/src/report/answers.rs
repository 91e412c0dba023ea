//! The results on each graph, as plain values.

use std::sync::Arc;

use stabcheck_network::Graph;
use stabcheck_spec::{Amount, Protocol};

use super::{GraphRow, Report, Verdict};
use crate::question::Question;

pub struct GraphAnswers {
    pub graph: Arc<Graph>,
    /// Without the questions that had failed on a smaller graph.
    pub columns: Vec<ColumnAnswer>,
}

pub struct ColumnAnswer {
    pub question: Question,
    pub verdict: Verdict,
    /// Of a measure that is complete.
    pub amount: Option<Amount>,
}

impl Report {
    pub fn job(&self) -> &crate::job::Job {
        &self.job
    }

    pub fn protocol(&self) -> &Protocol {
        &self.job.protocol
    }

    pub fn answers(&self) -> impl Iterator<Item = GraphAnswers> {
        self.rows().map(|row: GraphRow| {
            let answer = |(column, &question): (usize, &Question)| {
                Some(ColumnAnswer {
                    question,
                    verdict: row.verdicts[column]?,
                    amount: row.amount(column).cloned(),
                })
            };
            GraphAnswers {
                graph: self.graph(&row),
                columns: self
                    .job
                    .questions
                    .iter()
                    .enumerate()
                    .filter_map(answer)
                    .collect(),
            }
        })
    }
}
