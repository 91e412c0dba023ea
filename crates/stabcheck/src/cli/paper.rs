//! `stabcheck paper`.

use std::path::{Path, PathBuf};

use comfy_table::{ContentArrangement, Table, presets};
use serde_json::{Value, json};
use stabcheck_render::{Format, render};
use stabcheck_sweep::error::{Error, Result};
use stabcheck_sweep::witness::Witness;
use stabcheck_sweep::{Verdict, files};
use stabcheck_theorems::{Audit, Ruling, Statement, statements};

use super::flags::ResourceFlags;
use super::terminal;

const WIDTH: u16 = 130;

#[derive(clap::Args)]
pub struct Paper {
    /// Cover larger networks
    #[arg(long)]
    deep: bool,
    /// Write a picture of each counterexample, worst case and splice to this folder
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// Print the rows as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    resources: ResourceFlags,
}

impl Paper {
    pub fn run(self) -> Result<Verdict> {
        let rows: Vec<(Statement, Ruling)> = self.resources.interruptible().run(|limits| {
            let (audit, statements) = (
                Audit {
                    deep: self.deep,
                    limits,
                    library: crate::library::built_in,
                },
                statements(),
            );
            let bar = terminal::progress_bar("statements");
            bar.set_length(statements.len() as u64);
            bar.wrap_iter(statements.into_iter())
                .map(|statement| audit.test(&statement).map(|outcome| (statement, outcome)))
                .collect()
        })?;
        let verdict = rows
            .iter()
            .map(|(_, outcome)| outcome.verdict)
            .max()
            .unwrap_or(Verdict::Incomplete);
        let header = ["statement", "claim", "networks", "verdict", "tightest"];
        let cells = rows.iter().map(|(statement, outcome)| {
            [
                statement.label,
                statement.claim,
                &outcome.networks,
                &outcome.verdict.to_string(),
                &outcome.tightest,
            ]
            .map(str::to_owned)
        });
        terminal::print([if self.json {
            let rows: Value = cells
                .map(|row| header.into_iter().zip(row).collect::<Value>())
                .collect();
            format!(
                "{:#}\n",
                json!({"format": 1, "verdict": verdict.to_string(), "rows": rows})
            )
        } else {
            let mut table = Table::new();
            table
                .load_style(presets::ASCII_HORIZONTAL_ONLY)
                .set_content_arrangement(ContentArrangement::Dynamic)
                .set_width(WIDTH);
            let title = "Devismes, Masuzawa and Tixeuil, INRIA RR-6731. \"holds\" means on the networks listed.";
            format!(
                "{title}\n\n{}\n",
                table.set_header(header).add_rows(cells).trim_fmt()
            )
        }])?;
        self.pictures
            .map_or(Ok(()), |folder| draw(&rows, &folder))?;
        Ok(verdict)
    }
}

fn draw(rows: &[(Statement, Ruling)], folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::new(format!("cannot create {}: {cause}", folder.display())))?;
    for (statement, outcome) in rows {
        let Some(story) = outcome
            .trace
            .clone()
            .map(Witness::replayed)
            .transpose()?
            .and_then(|witness| witness.story)
        else {
            continue;
        };
        let label = statement
            .label
            .to_lowercase()
            .replace(',', "")
            .replace(' ', "_");
        files::write(
            &folder.join(format!(
                "{label}-{}-{}.svg",
                story.protocol.name, story.shows
            )),
            &render(&story, Format::Svg),
        )?;
    }
    Ok(())
}
