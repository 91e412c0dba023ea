//! Hsu and Huang's matching: its worst cases under its own daemon, and how it fails under another.
//!
//! Run it with `cargo run --example survey`.

use stabcheck::{Check, Daemon, Error, Measure, Property, Spec};

fn main() -> Result<(), Error> {
    let spec = Spec::load("hsu_huang")?;
    let check = Check::new(&spec).up_to(4);

    for graph in check.measure(&[Measure::Moves])?.graphs() {
        if let Some(moves) = graph.worst(Measure::Moves) {
            println!("{graph:<20} at most {moves} moves");
        }
    }

    let report = check
        .with_daemon(Daemon::Distributed)
        .with_property(Property::Convergence)
        .run()?;
    for computation in report.counterexamples() {
        println!(
            "\n{} fails under the distributed daemon:",
            computation.shows()
        );
        for configuration in computation.configurations() {
            let pointers = (0..computation.ports().len())
                .filter_map(|process| configuration.value(process, "P"));
            let pointers: String = pointers.map(|pointer| format!("{pointer:<6}")).collect();
            println!(
                "  P = {pointers}{:?}",
                configuration.moves().collect::<Vec<_>>()
            );
        }
    }
    Ok(())
}
