//! Standard output, standard error and Ctrl-C.

use std::io::{BufWriter, ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use stabcheck_sweep::Verdict;
use stabcheck_sweep::error::{Error, Result};

/// Writes results, without their colors unless a terminal wants them. A reader that has left, as
/// `head` does, is no error.
pub fn print(pieces: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
    print_with(|out| {
        pieces
            .into_iter()
            .try_for_each(|piece| out.write_all(piece.as_ref().as_bytes()))
    })
}

pub fn print_with(fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a diagnostic. If that fails there is nowhere left to say so.
pub fn tell(message: &str) {
    let _ = writeln!(anstream::stderr(), "{}", message.trim_end());
}

/// A bar on standard error, drawn only on a terminal.
pub fn progress_bar(things: &str) -> ProgressBar {
    ticking(&format!(
        "{{spinner}} {{wide_bar}} {{human_pos}}/{{human_len}} {things}, {{elapsed}}  {{msg}}"
    ))
}

/// The same for work of unknown length.
pub fn spinner(activity: &str) -> ProgressBar {
    ticking(&format!("{{spinner}} {activity}, {{elapsed}}"))
}

fn ticking(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    let bar = ProgressBar::new(0)
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(150));
    }
    bar
}

/// Ctrl-C stops the run, which then reports what is done, and a second one does not wait. SIGTERM,
/// which Slurm sends at a job's time limit, stops it too.
pub fn stop_on_interrupt(stop: &Arc<AtomicBool>) {
    let incomplete = super::exit_code(Verdict::Incomplete).into();
    // Without a handler a signal still ends the program, only without a report.
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, incomplete, Arc::clone(stop));
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, Arc::clone(stop));
    }
}
