//! The reports of a sweep over param values, as one.

use super::{Report, Verdict, json};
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
        json::of_range(&self.reports, self.verdict(), self.smallest())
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
