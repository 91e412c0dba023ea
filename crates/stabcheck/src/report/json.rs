//! The JSON report. Scripts rely on its fields, so they are only ever added to.

use serde_json::{Map, Value, json};
use stabcheck_spec::Amount;
use stabcheck_trace::write_amount;

use super::{Report, Row, Verdict};
use crate::witness::Witness;

const FORMAT: u32 = 1;

impl Report {
    /// What `stabcheck check --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.document()).expect("a report has only string keys")
    }

    pub(super) fn document(&self) -> Value {
        let coverage = self
            .job
            .questions
            .iter()
            .enumerate()
            .map(|(column, question)| {
                let summary = self.summary(column);
                // Counts pass 2^53, where most JSON readers round, so they are strings.
                let coverage = json!({
                    "graphs": summary.graphs[0],
                    "instances": summary.coverage.instances.to_string(),
                    "covered": summary.coverage.covered.to_string(),
                    "visited": summary.coverage.visited.to_string(),
                    "reductions": summary.reductions(),
                });
                (question.name(&self.job.protocol), coverage)
            });
        let traces = |witnesses: &[Witness]| {
            witnesses
                .iter()
                .map(|witness| json!(witness.trace))
                .collect::<Value>()
        };
        let mut document = json!({
            "format": FORMAT,
            "protocol": self.job.protocol.name,
            "verdict": self.verdict().to_string(),
            "daemon": self.job.scheduler.daemon,
            "fairness": self.job.scheduler.fairness,
            "graphs": self.rows().map(|row| self.graph_entry(&row)).collect::<Value>(),
            "left_out": self.left_out(),
            "skipped": self.selection.skipped,
            "coverage": coverage.collect::<Value>(),
            "traces": traces(&self.violations),
        });
        if !self.selection.readings.is_empty() {
            document["files"] = json!(self.selection.readings);
        }
        self.gap.iter().for_each(|gap| gap.add_to(&mut document));
        if self.job.is_measuring() {
            document["witnesses"] = traces(&self.witnesses);
        }
        document
    }

    fn graph_entry(&self, row: &Row) -> Value {
        let (graph, protocol) = (self.graph(row), &self.job.protocol);
        let (mut results, mut intervals, mut bounds) = (Map::new(), Map::new(), Vec::new());
        for (column, question) in self.job.questions.iter().enumerate() {
            let Some(verdict) = row.verdicts[column] else {
                continue;
            };
            let result = match row.amount(column) {
                Some(amount) => write_amount(amount, self.job.exact),
                None if question.measure().is_some() => Verdict::Incomplete.to_string().into(),
                None => verdict.to_string().into(),
            };
            results.insert(question.name(&self.job.protocol), result);
            if let Some(Amount::Between(low, high)) = row.amount(column) {
                intervals.insert(question.name(&self.job.protocol), json!([low, high]));
            }
            if question.bound(protocol).is_some() {
                let margin = row.margin(column);
                let slack = margin.map(|margin| margin.slack()).map(|slack| {
                    if slack.fract() == 0.0 {
                        json!(slack as i64)
                    } else {
                        json!(slack)
                    }
                });
                bounds.push(json!({"bound": question.title(protocol), "limit": margin.map(|margin| margin.limit), "slack": slack, "verdict": verdict.to_string()}));
            }
        }
        let mut entry = json!({"graph6": graph.graph6(), "nodes": graph.nodes(), "edges": graph.edge_count(), "results": results});
        if let Some(names) = graph.names() {
            entry["names"] = json!(names);
        }
        if let Some(alphas) = row.alphas() {
            entry["alphas"] = json!(alphas);
        }
        if !bounds.is_empty() {
            entry["bounds"] = bounds.into();
        }
        if !intervals.is_empty() {
            entry["intervals"] = intervals.into();
        }
        entry
    }
}
