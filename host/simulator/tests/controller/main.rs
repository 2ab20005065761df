//! The real controller on the simulated pins.

mod magazine;

use std::time::Duration;

use croupier_controller::{
    Calibration, Chip, Choice, Command, Fault, Machine, Pocket, Pockets, PwmServos, Reply, Sensor,
    Servo, Servos, Span, timing,
};
use croupier_simulator::{Build, Face, Mishap, Pulses, Simulator, Variation, When, Window};
use embedded_hal::pwm;

fn pocket(index: usize) -> Pocket {
    Pocket::from_index(index).unwrap()
}

fn homed(pulses: Pulses) -> (Simulator, Box<dyn Machine>) {
    let simulator = Simulator::new(Build {
        pulses,
        ..Build::default()
    });
    simulator.load(pocket(0), Face::Clubs).unwrap();
    simulator.load(pocket(1), Face::Hearts).unwrap();
    let mut machine = simulator.controller();
    let cards: Pockets = [pocket(0), pocket(1)].into_iter().collect();
    assert_eq!(
        machine.execute(Command::Home { cards }),
        Ok(Reply::Occupied(cards))
    );
    (simulator, machine)
}

fn swap(machine: &mut dyn Machine, swap: bool) -> Result<(), Fault> {
    machine.execute(Command::Take(pocket(0)))?;
    machine.exchange(pocket(1), &Choice::new(swap))?;
    machine.execute(Command::Put(pocket(0))).map(drop)
}

#[test]
fn the_choice_alone_decides_the_order_on_both_wirings() {
    for pulses in [Pulses::Pca9685, Pulses::Direct] {
        let [kept, swapped] =
            [(false, Face::Clubs), (true, Face::Hearts)].map(|(choice, first)| {
                let (simulator, mut machine) = homed(pulses);
                simulator.record();
                swap(&mut *machine, choice).unwrap();
                machine.execute(Command::Clear).unwrap();
                assert_eq!(simulator.carrier_in(pocket(0)).unwrap().face, first);
                assert_eq!(simulator.take_incidents(), []);
                (simulator.trace(), simulator.orders())
            });
        assert_eq!(kept.0, swapped.0);
        assert_ne!(kept.1, swapped.1);
    }
}

#[test]
fn neither_shutter_nor_hatch_opens_while_the_side_is_secret() {
    for command in [Command::Reveal(pocket(0)), Command::Present(pocket(0))] {
        for choice in [false, true] {
            let (simulator, mut machine) = homed(Pulses::Pca9685);
            swap(&mut *machine, choice).unwrap();
            assert_eq!(machine.execute(command), Err(Fault::OutOfOrder));
            assert_eq!(simulator.take_shown(), []);

            let (simulator, mut machine) = homed(Pulses::Pca9685);
            swap(&mut *machine, choice).unwrap();
            machine.execute(Command::Clear).unwrap();
            machine.execute(command).unwrap();
            assert!(simulator.position(Servo::Shuttle).abs() < 0.1);
        }
    }
}

#[test]
fn an_unhomed_machine_does_not_move() {
    let simulator = Simulator::default();
    assert_eq!(
        simulator.controller().execute(Command::Take(pocket(0))),
        Err(Fault::NotHomed)
    );
    assert!(!simulator.energised());
}

#[test]
fn no_pulse_asks_for_more_than_the_speed_limit() {
    let (simulator, mut machine) = homed(Pulses::Direct);
    simulator.record();
    swap(&mut *machine, true).unwrap();
    for command in [
        Command::Clear,
        Command::Reveal(pocket(0)),
        Command::Conceal,
        Command::Look(pocket(11)),
    ] {
        machine.execute(command).unwrap();
    }
    for servo in Servo::ALL {
        let orders: Vec<_> = simulator
            .orders()
            .into_iter()
            .filter(|order| order.servo == servo)
            .collect();
        assert!(orders.len() > 5);
        for pair in orders.windows(2) {
            let speed =
                (pair[1].position - pair[0].position).abs() / (pair[1].time - pair[0].time) as f32;
            // One count of rounding is allowed.
            assert!(
                speed <= servo.axis().speed_limit * 1.02,
                "{servo} at {speed} mm/s"
            );
        }
    }
}

#[test]
fn the_timing_model_matches_the_controller() {
    let (simulator, mut machine) = homed(Pulses::Direct);
    let start = simulator.now();
    swap(&mut *machine, false).unwrap();
    let modelled = 3 * (timing::magazine_ms(1) + timing::shuttle_visit_ms())
        + timing::stroke_ms(Servo::Shuttle);
    assert_eq!(
        simulator.now() - start,
        Duration::from_millis(modelled.into())
    );
}

/// A stall at each 10 ms of a swap: it is noticed or harmless, and looks the same for both draws.
#[test]
fn a_shuttle_that_fails_to_move_is_noticed_whatever_the_draw() {
    let mut noticed = 0;
    for stall_ms in (0..3 * (timing::exchange_visit_ms() + timing::magazine_ms(1))).step_by(10) {
        let [kept, swapped] =
            [(false, Face::Clubs), (true, Face::Hearts)].map(|(choice, first)| {
                let (simulator, mut machine) = homed(Pulses::Pca9685);
                simulator.record();
                simulator.schedule(
                    When::After(Duration::from_millis(stall_ms.into())),
                    Mishap::Stall(Servo::Shuttle),
                );
                let ending = swap(&mut *machine, choice);
                if ending.is_ok() {
                    assert_eq!(simulator.carrier_in(pocket(0)).unwrap().face, first);
                }
                (ending, simulator.trace())
            });
        assert_eq!(kept, swapped, "stall at {stall_ms} ms");
        noticed += usize::from(kept.0.is_err());
    }
    assert!(noticed > 200, "{noticed}");
}

/// It stands too low to be slid onto the deck, yet the lifter's sensor sees it as up.
#[test]
fn a_carrier_that_sticks_just_short_of_the_gate_fails_both_draws_alike() {
    let [kept, swapped] = [false, true].map(|choice| {
        let (simulator, mut machine) = homed(Pulses::Pca9685);
        simulator.record();
        simulator.schedule(When::Descent(2), Mishap::Jam(0.993));
        let fault = swap(&mut *machine, choice).unwrap_err();
        assert!(simulator.senses(Sensor::CardInGate));
        (fault, simulator.orders())
    });
    assert_eq!(kept, swapped);
}

struct Channel {
    broken: bool,
    duty: u16,
}

impl pwm::ErrorType for Channel {
    type Error = pwm::ErrorKind;
}

impl pwm::SetDutyCycle for Channel {
    fn max_duty_cycle(&self) -> u16 {
        20_000
    }

    fn set_duty_cycle(&mut self, duty: u16) -> Result<(), pwm::ErrorKind> {
        if self.broken {
            return Err(pwm::ErrorKind::Other);
        }
        self.duty = duty;
        Ok(())
    }
}

#[test]
fn one_faulty_output_does_not_keep_the_others_from_going_safe() {
    let mut servos =
        PwmServos([true, false, false, false].map(|broken| Channel { broken, duty: 1500 }));
    assert_eq!(servos.stop(), Err(Fault::Pin));
    assert_eq!(servos.0.map(|channel| channel.duty), [1500, 0, 0, 0]);
}

#[test]
fn the_first_fault_is_reported_when_making_safe_fails_too() {
    let (simulator, mut machine) = homed(Pulses::Pca9685);
    simulator.inject(Mishap::CoverOpened);
    simulator.inject(Mishap::BusError(Chip::Pulses));
    assert_eq!(
        machine.execute(Command::Take(pocket(0))),
        Err(Fault::CoverOpen)
    );
    assert!(
        !simulator.energised(),
        "the heartbeat alone ends the pulses"
    );
}

#[test]
fn the_colour_sensor_and_its_clones_are_known_and_other_chips_are_not() {
    let probe = |id| {
        let mut variation = Variation::from(Build::default());
        variation.colour_id = id;
        (Simulator::varied(variation).controller()).execute(Command::Probe(Chip::Colour))
    };
    assert_eq!([0x44, 0x4D, 0x10].map(probe), [Ok(Reply::Done); 3]);
    assert_eq!(probe(0x50), Err(Fault::WrongChip(Chip::Colour)));
}

/// A machine of the tolerances, less those that calibration takes up.
fn scattering(seed: u64, change: impl FnOnce(&mut Variation)) -> (Simulator, Box<dyn Machine>) {
    let mut variation = Variation::draw(seed);
    variation.build = Build {
        pulses: variation.build.pulses,
        ..Build::default()
    };
    change(&mut variation);
    let simulator = Simulator::varied(variation);
    simulator.load(pocket(0), Face::Clubs).unwrap();
    simulator.load(pocket(1), Face::Hearts).unwrap();
    let mut machine = simulator.controller();
    home(&mut *machine).unwrap();
    (simulator, machine)
}

fn home(machine: &mut dyn Machine) -> Result<Reply, Fault> {
    machine.execute(Command::Home {
        cards: Pockets::default(),
    })
}

#[test]
fn a_carrier_that_sticks_on_its_way_down_is_noticed_before_the_magazine_moves() {
    let (weak, mut machine) = scattering(1, |variation| variation.magnet_newtons = 0.0);
    assert_eq!(
        swap(&mut *machine, true),
        Err(Fault::CardDidNotReturn(pocket(1)))
    );
    assert_eq!(weak.take_incidents(), []);

    for share in [0.6, 0.8, 0.95] {
        let (simulator, mut machine) = homed(Pulses::Direct);
        machine.execute(Command::Reveal(pocket(0))).unwrap();
        simulator.inject(Mishap::Jam(share));
        assert_eq!(
            machine.execute(Command::Conceal),
            Err(Fault::CardDidNotReturn(pocket(0)))
        );
    }
}

#[test]
fn a_shown_card_stays_lit_and_in_view_until_it_is_concealed() {
    let (simulator, mut machine) = scattering(2, |_| {});
    machine.execute(Command::Reveal(pocket(1))).unwrap();
    for _ in 0..60 {
        machine.execute(Command::Wait(1000)).unwrap();
        machine.execute(Command::Sense).unwrap();
        assert_eq!(simulator.window(), Window::Card(Face::Hearts));
    }
    machine.execute(Command::Conceal).unwrap();
    assert_eq!(simulator.window(), Window::Dark);
}

#[test]
fn both_pockets_of_a_cassette_are_presented_at_one_place() {
    let (simulator, mut machine) = homed(Pulses::Direct);
    for (asked, front) in [(0, 0), (1, 0), (2, 2), (11, 10)] {
        machine.execute(Command::Present(pocket(asked))).unwrap();
        assert_eq!(simulator.presented(), Some(pocket(front)));
    }
}

fn pulses(ends: [[u16; 2]; 4]) -> Calibration {
    Calibration(ends.map(|[start_us, end_us]| Span { start_us, end_us }))
}

#[test]
fn pulses_measured_on_the_first_design_move_nothing_on_either_wiring() {
    // Its lifter had 1548 µs between its ends, and it accepted no less than half of that.
    for wiring in [Pulses::Pca9685, Pulses::Direct] {
        for lifter in [[2319, 801], [801, 2319], [1887, 1113], [2700, 460]] {
            let simulator = Simulator::new(Build {
                pulses: wiring,
                ..Build::default()
            });
            simulator.record();
            let mut machine = simulator.controller();
            let old = pulses([[906, 2094], lifter, [1333, 1667], [1204, 1796]]);
            machine.execute(Command::Calibrate(old)).unwrap();
            let refusal = home(&mut *machine);
            assert!(matches!(
                refusal,
                Err(Fault::PulseOutOfRange {
                    servo: Servo::Lifter,
                    ..
                })
            ));
            assert!(simulator.orders().is_empty() && simulator.position(Servo::Lifter) == 0.0);
        }
    }
}

#[test]
fn the_first_designs_nominal_pulses_still_mean_nominal() {
    let old = pulses([[757, 2243], [2274, 726], [1288, 1712], [2274, 726]]);
    assert_eq!(old.directions(), Calibration::nominal());
    let (simulator, mut machine) = homed(Pulses::Direct);
    machine.execute(Command::Calibrate(old)).unwrap();
    home(&mut *machine).unwrap();
    swap(&mut *machine, true).unwrap();
    assert_eq!(simulator.take_incidents(), []);
}
