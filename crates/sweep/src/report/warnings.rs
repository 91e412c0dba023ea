//! Signs that a spec does not say what its author meant.

use stabcheck_spec::Diagnostic;

use super::{Report, Verdict};

impl Report {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        // What a run did not get to may be just where a rule fires.
        let mut verdicts = self
            .rows()
            .flat_map(|row| row.verdicts)
            .flatten()
            .chain([self.floor()]);
        if verdicts.any(|verdict| verdict == Verdict::Incomplete) {
            return Vec::new();
        }
        let (protocol, survey) = (&self.job.protocol, &self.tallies.survey);
        let warn = |span, what: String| {
            Diagnostic::warning(
                &protocol.source,
                span,
                format!("{what} on the networks checked"),
            )
        };
        let idle = protocol
            .rules
            .iter()
            .zip(&survey.fires)
            .filter(|(_, fires)| !**fires);
        let mut warnings: Vec<_> = idle
            .map(|(rule, _)| warn(rule.span, format!("rule `{}` never fires", rule.name)))
            .collect();
        match survey.legitimate {
            [true, false] => warnings.push(warn(
                protocol.legitimate.span,
                "`legitimate` is never true".to_owned(),
            )),
            [false, true] => warnings.push(warn(
                protocol.legitimate.span,
                "`legitimate` is always true".to_owned(),
            )),
            _ => {}
        }
        warnings
    }
}
