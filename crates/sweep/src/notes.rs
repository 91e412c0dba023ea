//! Tells the user of something that they asked for, or that their file says, and that is not used.

use std::fmt::Display;
use std::io::Write;

/// On standard error. If that fails there is nowhere left to say so.
pub fn note(words: impl Display) {
    let _ = writeln!(std::io::stderr(), "note: {words}");
}
