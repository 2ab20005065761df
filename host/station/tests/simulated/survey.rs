use std::collections::BTreeSet;
use std::time::Duration;

use croupier_controller::dimensions::{
    TOLERANCE_PCA9685_CLOCK, TOLERANCE_SERVO_GAIN, TOLERANCE_SERVO_OFFSET_US,
};
use croupier_controller::{
    Calibration, Choice, Command, Fault, Machine, Pocket, Pockets, Reply, Sensor, Servo,
};
use croupier_dealer::{Ending, Program, RunError, SimulatedTable, Unattended};
use croupier_protocol::Suit;
use croupier_simulator::{Build, Face, Mishap, Pulses, ServoError, Simulator, Variation, When};
use croupier_station::survey::{Prior, SurveyError, centre_servos, survey};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::varied::{calibrate_and_run, five_card};
use crate::{calibrate, crooked, table};

/// Every corner of the tolerances with all servos alike, then mixed and inner builds.
fn builds() -> Vec<Build> {
    let error = |offset: f32, gain: f32| ServoError {
        offset_us: offset * TOLERANCE_SERVO_OFFSET_US,
        gain: gain * TOLERANCE_SERVO_GAIN,
    };
    let corners = [
        error(-1., -1.),
        error(-1., 1.),
        error(1., -1.),
        error(1., 1.),
    ];
    let mut rng = StdRng::seed_from_u64(1);
    let mut builds = Vec::new();
    for (pulses, clock) in [
        (Pulses::Pca9685, -1.),
        (Pulses::Pca9685, 0.),
        (Pulses::Pca9685, 1.),
        (Pulses::Direct, 0.),
    ] {
        let pca9685_clock_hz = (25e6 * (1.0 + clock * TOLERANCE_PCA9685_CLOCK)).round() as u32;
        let mut add = |servos| {
            builds.push(Build {
                pulses,
                pca9685_clock_hz,
                servos,
                ..Build::default()
            })
        };
        for others in corners {
            // The lifter's gain is what the other searches take for the clock.
            corners
                .into_iter()
                .for_each(|lifter| add([others, lifter, others, others]));
        }
        for _ in 0..14 {
            add(Servo::ALL
                .map(|_| error(rng.random_range(-1.0..=1.0), rng.random_range(-1.0..=1.0))));
        }
    }
    builds
}

fn runs_five_card(
    table: &mut SimulatedTable,
    program: &Program,
    seed: u64,
) -> Result<(), RunError> {
    let inputs = [seed & 1 == 1, seed & 2 == 2];
    let rng = &mut StdRng::seed_from_u64(seed);
    let report = table.run(
        program,
        &inputs.map(Suit::encode),
        Ending::Open,
        rng,
        &mut Unattended,
    )?;
    assert_eq!(report.output, Some(vec![inputs[0] & inputs[1]]));
    Ok(())
}

#[test]
fn after_calibration_every_build_reaches_every_pocket_and_runs() {
    let program = five_card();
    let (mut worst, mut longest) = (0_f32, Duration::ZERO);
    let clocks = builds()
        .into_iter()
        .map(|build| build.pca9685_clock_hz / 1_000_000);
    assert_eq!(BTreeSet::from_iter(clocks), [23, 25, 27].into());
    for (seed, build) in builds().into_iter().enumerate() {
        let mut table = table(build);
        calibrate(&mut table).unwrap_or_else(|error| panic!("{error}: {build:?}"));
        assert!(!table.simulator.energised());
        longest = longest.max(table.simulator.now());
        runs_five_card(&mut table, &program, seed as u64)
            .unwrap_or_else(|e| panic!("{e}: {build:?}"));

        let SimulatedTable {
            simulator, table, ..
        } = &mut table;
        table
            .machine
            .execute(Command::Home {
                cards: Pockets::default(),
            })
            .unwrap();
        for pocket in Pocket::all().chain(Pocket::all().rev()) {
            simulator.load(pocket, Face::Clubs).unwrap();
            for command in [Command::Take(pocket), Command::Put(pocket)] {
                table.machine.execute(command).unwrap();
            }
            simulator.unload(pocket).unwrap();
            let stop = f32::from(pocket.number()) * croupier_controller::dimensions::MAGAZINE_PITCH;
            worst = worst.max((simulator.position(Servo::Magazine) - stop).abs());
        }
        assert_eq!(simulator.take_incidents(), [], "{build:?}");
    }
    println!(
        "{} builds, each surveyed within {longest:.0?}; the magazine missed a stop by at most {worst:.2} mm",
        builds().len()
    );
    assert!(worst < 0.5 * Servo::Magazine.axis().sensor_window);
}

#[test]
fn machines_drawn_from_all_the_tolerances_calibrate_and_run() {
    let program = five_card();
    let (mut seconds, mut visits) = (0.0, 0.0);
    for seed in 0..40 {
        let times = calibrate_and_run(Variation::draw(seed), &program, 10)
            .unwrap_or_else(|fault| panic!("machine {seed}, {fault}"));
        assert!(times.calibration < Duration::from_secs(150), "{times:?}");
        assert!(times.seconds / (times.visits as f64) < 1.3, "{times:?}");
        seconds += times.seconds;
        visits += times.visits as f64;
    }
    assert!(seconds / visits < 1.2, "{seconds} s for {visits} visits");
}

#[test]
fn parts_outside_the_tolerances_fail_that_trial() {
    let program = five_card();
    let worse: [fn(&mut Variation); 5] = [
        |machine| machine.axes[Servo::Magazine as usize].scatter_degrees *= 3.0,
        |machine| machine.axes[Servo::Shuttle as usize].scatter_degrees *= 4.0,
        |machine| machine.axes[Servo::Shuttle as usize].slowness = 0.7,
        |machine| machine.axes[Servo::Magazine as usize].lost_range_degrees = 150.0,
        |machine| machine.magnet_newtons = 0.9 * machine.cling_newtons,
    ];
    for (nth, worsen) in worse.into_iter().enumerate() {
        for seed in 0..4 {
            let mut machine = Variation::draw(seed);
            worsen(&mut machine);
            let trial = calibrate_and_run(machine, &program, 100);
            assert!(trial.is_err(), "part {nth} of machine {seed}");
        }
    }
}

#[test]
fn a_servo_of_120_or_180_degrees_is_refused_and_harms_nothing() {
    for servo in Servo::ALL {
        for degrees in [120.0, 180.0] {
            let mut build = Build::default();
            build.servos[servo as usize].gain = degrees / 270.0 - 1.0;
            let mut table = table(build);
            assert!(calibrate(&mut table).is_err(), "{servo} of {degrees}°");
            assert_eq!(
                table.simulator.take_incidents(),
                [],
                "{servo} of {degrees}°"
            );
        }
    }
}

#[test]
fn without_calibration_nearly_all_the_same_builds_fail() {
    let program = five_card();
    let fails = |&build: &Build| {
        matches!(
            runs_five_card(&mut table(build), &program, 0),
            Err(RunError::Fault(_))
        )
    };
    // In a few, a slow clock cancels an offset.
    assert!(builds().into_iter().filter(fails).count() > 100);
}

#[test]
fn calibration_starts_safely_from_wherever_a_power_cut_left_the_parts() {
    let reference = calibrate(&mut table(crooked())).unwrap();
    for tenths in 1..90 {
        let mut table = table(crooked());
        table
            .table
            .machine
            .execute(Command::Calibrate(reference))
            .unwrap();
        let cut = When::After(Duration::from_millis(100 * tenths));
        table.simulator.schedule(cut, Mishap::PowerCut);
        while table
            .table
            .machine
            .execute(Command::Home {
                cards: Pockets::default(),
            })
            .is_ok()
        {}
        table.simulator.repair();
        table.table.machine = table.simulator.controller();
        assert_alike(calibrate(&mut table).unwrap(), reference);
        assert_eq!(table.simulator.take_incidents(), []);
    }
}

#[test]
fn a_forgotten_card_stops_calibration_and_is_never_shown() {
    for pocket in Pocket::all() {
        let mut table = table(crooked());
        table.simulator.load(pocket, Face::Hearts).unwrap();
        assert_eq!(
            calibrate(&mut table),
            Err(SurveyError::CardInside(Sensor::CardInPocket))
        );
        assert_eq!(table.simulator.take_shown(), []);
        assert_eq!(table.simulator.take_incidents(), []);
    }
    let mut table = table(Build::default());
    let pocket = Pocket::from_index(0).unwrap();
    table.simulator.load(pocket, Face::Hearts).unwrap();
    for command in [
        Command::Home {
            cards: Pockets::default(),
        },
        Command::Take(pocket),
    ] {
        table.table.machine.execute(command).unwrap();
    }
    assert_eq!(
        calibrate(&mut table),
        Err(SurveyError::CardInside(Sensor::CardInGate))
    );
    assert_eq!(table.simulator.take_shown(), []);
}

#[test]
fn a_servo_that_turns_the_other_way_is_named() {
    let mut build = Build::default();
    build.servos[Servo::Shutter as usize].gain = -2.0;
    let mut table = table(build);
    assert_eq!(
        calibrate(&mut table),
        Err(SurveyError::Backwards(Servo::Shutter))
    );

    let mut swapped = Calibration::nominal();
    let span = &mut swapped.0[Servo::Shutter as usize];
    (span.start_us, span.end_us) = (span.end_us, span.start_us);
    let found = survey(
        &mut *table.table.machine,
        Prior::Directions(swapped),
        |_, _| {},
    )
    .unwrap();
    table
        .table
        .machine
        .execute(Command::Calibrate(found))
        .unwrap();
    runs_five_card(&mut table, &five_card(), 3).unwrap();
    assert_eq!(table.simulator.take_incidents(), []);
}

#[test]
fn an_assembled_machine_is_not_centred() {
    let simulator = Simulator::default();
    let refusal = centre_servos(&mut *simulator.controller());
    assert_eq!(refusal, Err(SurveyError::Assembled(Sensor::LifterDown)));
    assert!(!simulator.energised());
}

/// Gears with play: each rack stays put until its servo has turned this many microseconds past it.
struct Slack(Box<dyn Machine>, u16, [u16; 4]);

impl Machine for Slack {
    fn execute(&mut self, mut command: Command) -> Result<Reply, Fault> {
        if let Command::Jog { servo, pulse_us } = &mut command {
            let rack = &mut self.2[*servo as usize];
            *rack = (*rack).clamp(*pulse_us - self.1, *pulse_us + self.1);
            *pulse_us = *rack;
        }
        self.0.execute(command)
    }

    fn exchange(&mut self, pocket: Pocket, choice: &Choice) -> Result<(), Fault> {
        self.0.exchange(pocket, choice)
    }
}

#[test]
fn backlash_does_not_shift_the_stops() {
    let mut loose = table(crooked());
    // 1.1°, which is more than the tolerances allow.
    loose.table.machine = Box::new(Slack(loose.simulator.controller(), 8, [1500; 4]));
    assert_alike(
        calibrate(&mut loose).unwrap(),
        calibrate(&mut table(crooked())).unwrap(),
    );
}

/// Within a fifth of a sensor's window.
#[track_caller]
fn assert_alike(found: Calibration, reference: Calibration) {
    for servo in Servo::ALL {
        let (new, old, axis) = (found.span(servo), reference.span(servo), servo.axis());
        let off = (new.start_us.abs_diff(old.start_us)).max(new.end_us.abs_diff(old.end_us));
        assert!(
            f32::from(off) <= (axis.sensor_window * axis.us_per_mm()).abs() / 5.0,
            "{new:?} against {old:?}"
        );
    }
}
