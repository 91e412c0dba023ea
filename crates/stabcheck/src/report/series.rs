//! The reports of a sweep over param values, as one.

use serde_json::{Value, json};

use super::{Report, Verdict};
use crate::params;
use crate::wording::table;

/// One report for each setting, ascending. Never empty.
pub struct Series {
    pub reports: Vec<Report>,
    /// Whether the user gave a range, even one of a single value.
    pub is_sweep: bool,
}

impl Series {
    pub fn verdict(&self) -> Verdict {
        self.reports
            .iter()
            .map(Report::verdict)
            .max()
            .unwrap_or(Verdict::Incomplete)
    }

    /// The first setting that holds, if all before it are known not to.
    fn smallest(&self) -> Option<&Report> {
        self.reports
            .iter()
            .find(|report| report.verdict() != Verdict::Violated)
            .filter(|report| report.verdict() == Verdict::Holds)
    }

    pub fn to_json(&self) -> String {
        if !self.is_sweep {
            return self.reports[0].to_json();
        }
        let setting = |report: &Report| -> Value { report.job.params.iter().cloned().collect() };
        let mut whole = self.reports[0].document();
        let fields = whole.as_object_mut().expect("a report is an object");
        fields.retain(|field, _| !["coverage", "left_out"].contains(&field.as_str()));
        let lists = ["graphs", "traces", "witnesses"];
        fields
            .iter_mut()
            .filter(|(field, _)| lists.contains(&field.as_str()))
            .for_each(|(_, list)| *list = json!([]));
        let mut sweep = Vec::new();
        for report in &self.reports {
            let mut own = report.document();
            own["graphs"]
                .as_array_mut()
                .into_iter()
                .flatten()
                .for_each(|graph| graph["params"] = setting(report));
            for field in lists {
                if let (Some(Value::Array(all)), Some(Value::Array(more))) =
                    (fields.get_mut(field), own.get_mut(field))
                {
                    all.append(more);
                }
            }
            sweep.push(json!({"params": setting(report), "verdict": own["verdict"], "coverage": own["coverage"], "left_out": own["left_out"]}));
        }
        whole["verdict"] = self.verdict().to_string().into();
        whole["sweep"] = sweep.into();
        whole["smallest"] = self.smallest().map(setting).into();
        serde_json::to_string_pretty(&whole).expect("a report has only string keys")
    }

    pub fn styled(&self) -> String {
        if !self.is_sweep {
            return self.reports[0].styled();
        }
        let measured = self
            .reports
            .iter()
            .filter(|report| report.job.is_measuring());
        let mut text = self.reports[0].readings();
        text.extend(
            measured
                .map(|report| format!("{}\n\n{}", report.heading(), report.tables_of_measures())),
        );
        let rows = self
            .reports
            .iter()
            .map(|report| vec![params::show(&report.job.params), report.conclusion()]);
        text += &format!("{}\n\n", table(&["params", "result"], rows, usize::MAX));
        text + &match self.smallest() {
            Some(report) => {
                let mut later = self
                    .reports
                    .iter()
                    .skip_while(|other| other.verdict() == Verdict::Violated);
                let caution = if later.any(|other| other.verdict() == Verdict::Violated) {
                    " A larger one fails again."
                } else {
                    ""
                };
                format!(
                    "The smallest that works: {}.{caution}\n",
                    params::show(&report.job.params)
                )
            }
            None if self
                .reports
                .iter()
                .all(|report| report.verdict() == Verdict::Violated) =>
            {
                "None of these works.\n".to_owned()
            }
            None => "The smallest that works is unknown: some runs are incomplete.\n".to_owned(),
        }
    }
}
