//! The magazine, which swings on its spring and corrects itself.

use std::time::Duration;

use croupier_controller::dimensions::{MAGAZINE_CAPTURE, MAGAZINE_PITCH, TOLERANCE_SPRING_FORCE};
use croupier_controller::{Command, Fault, Sensor, Servo, timing};
use croupier_simulator::{Build, Face, Mishap, Pulses, Simulator, When};

use crate::{home, homed, pocket, scattering, swap};

#[test]
fn a_magazine_that_stalls_at_the_wrong_stop_is_noticed() {
    let mut at_a_stop_of_the_right_parity = 0;
    for stall_ms in (0..timing::magazine_ms(10)).step_by(2) {
        let (simulator, mut machine) = homed(Pulses::Pca9685);
        simulator.schedule(
            When::After(Duration::from_millis(stall_ms.into())),
            Mishap::Stall(Servo::Magazine),
        );
        assert!(machine.execute(Command::Look(pocket(11))).is_err());
        at_a_stop_of_the_right_parity += usize::from(
            simulator.senses(Sensor::MagazineIndex) && !simulator.senses(Sensor::MagazineOdd),
        );
    }
    assert!(at_a_stop_of_the_right_parity > 0);
}

#[test]
fn the_magazine_corrects_itself_and_does_so_alike_for_every_draw() {
    let mut corrections = 0;
    for seed in 0..10 {
        let [kept, swapped] = [false, true].map(|choice| {
            let (simulator, mut machine) = scattering(seed, |_| {});
            simulator.record();
            (0..20).for_each(|_| swap(&mut *machine, choice).unwrap());
            assert_eq!(simulator.take_incidents(), []);
            simulator.trace()
        });
        assert_eq!(kept, swapped);
        let magazine = kept.iter().filter(|motion| motion.servo == Servo::Magazine);
        corrections += magazine.filter(|motion| motion.travel.abs() < 4.0).count();
    }
    assert!(corrections > 10, "{corrections}");
}

/// Up to a whole stop off: much further, the sensors look as they do two stops on.
#[test]
fn a_magazine_whose_gear_has_slipped_never_reaches_a_hard_stop() {
    let mut refused = 0;
    for offset_us in (-100..=100).step_by(4) {
        let mut build = Build::default();
        build.servos[Servo::Magazine as usize].offset_us = offset_us as f32;
        let simulator = Simulator::new(build);
        refused += usize::from(home(&mut *simulator.controller()).is_err());
        assert_eq!(simulator.take_incidents(), [], "{offset_us}");
    }
    assert!(refused > 15, "{refused}");
}

/// Its servo stands two stops short, and it swings on past the next mark and back.
#[test]
fn a_full_magazine_that_stalls_is_never_taken_to_be_at_its_stop() {
    let mut noticed = 0;
    for (seed, stall_ms) in (0..4).flat_map(|seed| (0..600).step_by(2).map(move |ms| (seed, ms))) {
        let (simulator, mut machine) = scattering(seed, |_| {});
        machine.execute(Command::Look(pocket(0))).unwrap();
        simulator.schedule(
            When::After(Duration::from_millis(stall_ms)),
            Mishap::Stall(Servo::Magazine),
        );
        if machine.execute(Command::Look(pocket(8))).is_err() {
            noticed += 1;
            continue;
        }
        let off = simulator.position(Servo::Magazine) - 9.0 * MAGAZINE_PITCH;
        assert!(off.abs() < MAGAZINE_CAPTURE, "{seed}, {stall_ms} ms: {off}");
    }
    assert!(noticed > 600, "{noticed}");
}

#[test]
fn a_full_magazine_on_the_weakest_spring_is_waited_for_and_brings_the_right_card() {
    let seconds = [true, false].map(|swings| {
        let (simulator, mut machine) = scattering(3, |variation| match swings {
            true => variation.spring_error = -TOLERANCE_SPRING_FORCE,
            false => variation.magazine_grams = 0.0,
        });
        let start = simulator.now();
        for face in [Face::Hearts, Face::Clubs].repeat(50) {
            swap(&mut *machine, true).unwrap();
            assert_eq!(simulator.carrier_in(pocket(0)).unwrap().face, face);
        }
        assert_eq!(simulator.take_incidents(), []);
        simulator.now() - start
    });
    assert!(seconds[0] > seconds[1], "{seconds:?}");
}

#[test]
fn a_long_move_gathers_speed_and_loses_it() {
    let (simulator, mut machine) = homed(Pulses::Direct);
    machine.execute(Command::Look(pocket(0))).unwrap();
    simulator.record();
    machine.execute(Command::Look(pocket(11))).unwrap();
    let steps: Vec<f32> = (simulator.orders().windows(2))
        .map(|pair| pair[1].position - pair[0].position)
        .collect();
    let full = steps[steps.len() / 2];
    assert!(steps[0] < full / 2.0, "{steps:?}");
    assert!(steps[steps.len() - 1] < full / 4.0, "{steps:?}");
}

#[test]
fn the_timing_model_is_near_for_every_move_and_right_on_average() {
    for pulses in [Pulses::Pca9685, Pulses::Direct] {
        let (simulator, mut machine) = homed(pulses);
        let mut sum = 0;
        for (from, to) in (0..12).flat_map(|from| (0..12).map(move |to| (from, to))) {
            machine.execute(Command::Look(pocket(from))).unwrap();
            let start = simulator.now();
            machine.execute(Command::Look(pocket(to))).unwrap();
            let modelled = timing::magazine_ms(from.abs_diff(to) as u8);
            let more = (simulator.now() - start).as_millis() as i64 - i64::from(modelled);
            assert!(more.abs() < 60, "{from} to {to}: {more} ms");
            sum += more;
        }
        assert!((sum / 144).abs() < 15, "{pulses:?}: {sum} ms");
    }
}

/// The odd sensor changes if the pilot draws a swinging magazine onto the next stop.
#[test]
fn a_stop_that_changes_under_the_rising_lifter_is_noticed_before_the_card_is_shown() {
    let (simulator, mut machine) = homed(Pulses::Direct);
    let (servo, sensor) = (Servo::Magazine, Sensor::MagazineOdd);
    simulator.schedule(When::Descent(1), Mishap::StuckSensor(sensor, false));
    assert_eq!(
        machine.execute(Command::Reveal(pocket(0))),
        Err(Fault::Unconfirmed { servo, sensor })
    );
    assert_eq!(simulator.take_shown(), []);
}
