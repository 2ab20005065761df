//! What the person at the machine should do about each way that a run can end.

use std::path::Path;

use croupier_controller::{Chip, Fault, Servo};
use croupier_dealer::{
    CheckError, GameError, JournalError, Program, ProgramError, ResidentError, RunError, Void,
};

use crate::failure::Failure;
use crate::source::too_big;

/// How to remove the cause of a fault.
pub fn fault_remedy(fault: Fault) -> String {
    const CALIBRATE: &str = "a new or rebuilt machine needs `croupier calibrate`";
    match fault {
        Fault::Stopped => "release the stop button, if it is down".into(),
        Fault::CoverOpen => {
            "close the hatch and the cover, and switch the servos' supply on; if all that is so, check the cover's switches".into()
        }
        Fault::Unconfirmed {
            servo: Servo::Lifter,
            sensor,
        } => {
            format!(
                "look for a carrier that is jammed or doubled over the lifter, then check its servo's fuse and the \
                 {sensor} sensor; {CALIBRATE}"
            )
        }
        Fault::Unconfirmed { servo, sensor } => format!(
            "check that the {servo} runs freely, that its servo has power and that the {sensor} sensor is \
             connected; {CALIBRATE}"
        ),
        Fault::MissingCard(pocket) => format!(
            "find the card of pocket {pocket}; if it is there, check the card_in_pocket sensor"
        ),
        Fault::ExtraCard(pocket) => format!(
            "take the card out of pocket {pocket}; if there is none, check the card_in_pocket sensor"
        ),
        Fault::CardDidNotDrop(pocket) | Fault::CardDidNotReturn(pocket) => format!(
            "a carrier is jammed, bent or doubled at pocket {pocket}: replace it after recovery, or free it \
             if recovery fails too; if it is sound, check the two card sensors"
        ),
        // A blade that stops a little low passes its own sensor, but its card is not taken aside.
        Fault::UnexpectedCard(sensor) => format!(
            "check the {sensor} sensor, and that nothing but the run's cards is inside; {CALIBRATE}"
        ),
        Fault::NoFreePocket => {
            "run `croupier recover`; if all pockets are full, take one card out first".into()
        }
        Fault::Bus(Chip::Pulses) => {
            "check the PCA9685's 3.3 V, SDA and SCL wires, and that I2C is enabled".into()
        }
        Fault::Bus(Chip::Colour) => "check the TCS34725's 3.3 V, SDA and SCL wires".into(),
        Fault::WrongChip(chip) => format!("fit the {chip} of the bill of materials"),
        Fault::Pin => {
            "check the power and the pins of the machine file, and that no other program uses them"
                .into()
        }
        Fault::PulseOutOfRange { .. } => "these pulses do not fit this machine: calibrate again, with `croupier calibrate`".into(),
        Fault::NotHomed => {
            "the controller restarted or its watchdog fired: check its power and cable".into()
        }
        Fault::OutOfOrder => {
            "this is a defect in the program that drives the machine: please report it".into()
        }
        Fault::LinkLost => "check the Pico's cable and power".into(),
    }
}

fn void_remedy(void: &Void) -> &'static str {
    match void {
        Void::Unsure(_) => {
            "check the lamp and clean the window; `croupier deck` teaches the reader your cards"
        }
        Void::Camera(_) => "check the camera's cable, and that no other program is using it",
        Void::BackToFront(_) => "load every card with its face towards the window",
        Void::Impossible { .. } | Void::NotABit | Void::NoStep => {
            "a card was wrong or misread: run again with --check-inputs, and check the cards with `croupier deck`"
        }
        Void::BadInput { .. } => "run again, with one ♣ and one ♥ from each player",
        Void::WrongHelper { .. } => {
            "if the card was right, teach the reader your cards with `croupier deck`"
        }
        Void::LoopCap(_) => "`croupier verify` tells whether the protocol ends",
    }
}

/// `cards_inside` is whether the machine needs `recover` now.
pub fn run_failure(error: RunError, cards_inside: bool) -> Failure {
    const RECOVER: &str = "run `croupier recover` with the same --machine: it scrambles the cards before \
        it hands them back, so keep the cover closed until then if you can";
    let remedy = match &error {
        RunError::NeedsCamera(..) => {
            return Failure::usage(error)
                .remedy("use --reader camera, or a protocol with one red and one black suit");
        }
        RunError::Unfinished | RunError::CardsInside(_) => {
            return Failure::failed(error).remedy(RECOVER);
        }
        RunError::Void(void) => format!(
            "the cards were scrambled and handed back; {}",
            void_remedy(void)
        ),
        RunError::Fault(fault) => fault_remedy(*fault),
        RunError::Interrupted => "the servos are released".into(),
        RunError::CoverSwitchStuck => {
            "mend the cover switch before anyone uses the machine; `croupier doctor` tests it"
                .into()
        }
        RunError::Draw(_) => {
            "nothing can be shuffled until the operating system's generator works".into()
        }
        RunError::Journal(JournalError::Io { .. }) => {
            "make the journal's folder writable, or name another in the machine file".into()
        }
        RunError::Journal(JournalError::Version { .. }) => {
            "use the newer croupier that wrote it".into()
        }
    };
    Failure::failed(error).remedy(if cards_inside {
        format!("{remedy}.\n      Then {RECOVER}")
    } else {
        remedy
    })
}

/// `calibrate` refuses to show the cards of an unfinished run, so wrong pulses need another way out.
pub fn recovery_failure(error: RunError, journal: Option<&Path>) -> Failure {
    use Fault::{PulseOutOfRange, Unconfirmed, UnexpectedCard};
    match (&error, journal) {
        (
            RunError::Fault(fault @ (Unconfirmed { .. } | UnexpectedCard(_) | PulseOutOfRange { .. })),
            Some(journal),
        ) => Failure::failed(&error).remedy(format!(
            "{}.\n      Then run `croupier recover` again. If it cannot work without calibrating, take every \
             card out by hand, mix them unseen, and delete {}",
            fault_remedy(*fault),
            journal.display()
        )),
        _ => run_failure(error, true),
    }
}

/// For a game with hand-loaded cards. `cards_inside` is as for [`run_failure`].
pub fn game_failure(error: GameError, program: &Program, cards_inside: bool) -> Failure {
    match (spoilt_remedy(&error, program), error) {
        (Some(remedy), error) => Failure::failed(error).remedy(format!(
            "the cards were scrambled and handed back; {remedy}"
        )),
        (None, GameError::Run(error)) => run_failure(error, cards_inside),
        (None, error) => Failure::usage(error).remedy("take fewer players, or try --resident"),
    }
}

/// For a game on a resident deck, which needs no `recover`.
pub fn resident_failure(error: GameError, program: &Program) -> Failure {
    match (spoilt_remedy(&error, program), error) {
        (Some(remedy), error) => {
            Failure::failed(error).remedy(format!("the deck stays inside; {remedy}"))
        }
        (None, GameError::Run(RunError::Fault(fault))) => Failure::failed(fault)
            .remedy(format!("{}.\n      Then {RUN_AGAIN}", fault_remedy(fault))),
        (None, error @ GameError::Run(RunError::Interrupted)) => {
            Failure::failed(error).remedy(RUN_AGAIN)
        }
        (None, GameError::Run(error)) => run_failure(error, false),
        (None, error) => Failure::usage(error),
    }
}

const RUN_AGAIN: &str = "run with --resident again: the machine finds its deck, and scrambles it before it \
    shows a card. `croupier recover` takes the deck out";

/// What to do after a void game. An unsound protocol takes the blame for what it may have caused.
fn spoilt_remedy(error: &GameError, program: &Program) -> Option<&'static str> {
    Some(match error {
        GameError::Run(RunError::Void(Void::NotABit)) if !program.proof().sound() => {
            "an unsound protocol may end so, and `croupier verify` shows how"
        }
        GameError::Run(RunError::Void(Void::Unsure(_))) if program.needs_operator() => {
            "run again with somebody at the keyboard, to name each card at the window"
        }
        GameError::Run(RunError::Void(void)) => void_remedy(void),
        GameError::Exposed => "run again, and keep the hatch closed until the answer",
        GameError::Miscount { .. } | GameError::Impossible { .. } => {
            "a player put in wrong cards, or a card was misread: run again"
        }
        GameError::WrongCard { .. } => "run again with the cards that are asked for",
        _ => return None,
    })
}

impl From<CheckError> for Failure {
    fn from(error: CheckError) -> Self {
        match error {
            CheckError::Program(error) => error.into(),
            _ => Failure::usage(error).remedy("leave out --check-inputs; a machine then counts the cards before it answers, if the bits do not decide which they are"),
        }
    }
}

impl From<ResidentError> for Failure {
    fn from(error: ResidentError) -> Self {
        Failure::usage(format!("this protocol cannot use a resident deck: {error}"))
            .remedy("leave out --resident, and load the cards by hand")
    }
}

impl From<ProgramError> for Failure {
    fn from(error: ProgramError) -> Self {
        match error {
            ProgramError::Unsound(proof) => {
                let witnesses: String = proof
                    .evidence
                    .iter()
                    .map(|witness| format!("\n{witness}"))
                    .collect();
                Failure::failed(format!(
                    "the protocol is unsound, so it is not run{witnesses}"
                ))
                .remedy("mend it with `croupier verify`, or give --unsound to run it as a lesson")
            }
            ProgramError::TooBig(error) => too_big(error),
            ProgramError::TooManyCards(_) | ProgramError::Plan(_) => Failure::usage(error).remedy(
                "take fewer players, who need two pockets each, or a protocol with fewer cards",
            ),
            ProgramError::NoRoomForSpares(_) => {
                Failure::usage(error).remedy("take fewer players, or leave out --check-inputs")
            }
        }
    }
}
