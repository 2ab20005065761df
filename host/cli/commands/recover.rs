//! `recover`: brings every card home after a fault, or takes a resident deck out.

use std::io::{self, Write};

use croupier_dealer::{Recovery, SimulatedTable, Unattended};
use rand::rngs::SysRng;
use serde_json::json;

use crate::advice::recovery_failure;
use crate::failure::{Failure, Outcome, tell};
use crate::machine::{self, MachineArgs};
use crate::terminal::Terminal;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: MachineArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Outcome {
    let file = args.machine.file()?;
    let recovery = match &file {
        Some(file) => machine::open_without_reader(file)?
            .recover(&mut SysRng, &mut Terminal::patient(machine::signalled())),
        None => {
            tell(
                "This is a fresh simulator. Give --machine FILE to recover a real machine, or one of `croupier simulate`.",
            );
            SimulatedTable::with_colour_sensor().recover(&mut SysRng, &mut Unattended)
        }
    };
    let journal = file.as_ref().map(|file| file.journal.as_path());
    let Recovery { found, missing } = recovery.map_err(|error| recovery_failure(error, journal))?;
    let line = match found {
        _ if args.json => json!({"found": found, "missing": missing}).to_string(),
        0 => "The machine is empty and ready.".into(),
        1 => "1 card came home and was handed back. The machine is ready.".into(),
        _ => format!(
            "{found} cards came home, were scrambled and handed back. The machine is ready."
        ),
    };
    writeln!(io::stdout(), "{line}")?;
    if missing > 0 {
        return Err(Failure::failed(format!("{missing} of the run's {} cards did not come home", found + missing))
            .remedy("unless somebody took them out, open the cover and look under the deck before the next run"));
    }
    Ok(())
}
