//! Single orders from the host's library, judged at the pins.

use std::time::Duration;

use croupier_controller::{Chip, Choice, Command, Fault, Machine, Pocket, Pockets, Servo};
use croupier_serial::SerialMachine;
use croupier_serial::link::{Request, Response, WATCHDOG_MS};
use croupier_simulator::{Face, Mishap};

use crate::bench::Bench;
use crate::probe::FRAME_NS;

const MS: u64 = 1_000_000;

fn connect(line: &str) -> (Bench, SerialMachine) {
    let mut bench = Bench::boot(line);
    let port = bench.port();
    let machine = bench.run_with(|| SerialMachine::open(&port).unwrap());
    assert!(!bench.driven(), "a handshake moves nothing");
    (bench, machine)
}

fn order(bench: &mut Bench, machine: &mut SerialMachine, command: Command) {
    bench.run_with(|| machine.execute(command).unwrap());
}

fn hold_shutter_and_light_lamp(bench: &mut Bench, machine: &mut SerialMachine) {
    let (servo, pulse_us) = (Servo::Shutter, 1_500);
    order(bench, machine, Command::Jog { servo, pulse_us });
    order(bench, machine, Command::Lamp(true));
    assert!(bench.driven() && bench.lamp);
}

#[test]
#[ignore = "run by .ci/checks/firmware.sh"]
fn frames_of_63_64_65_and_128_bytes_all_arrive_over_usb_and_the_uart() {
    for line in ["usb", "uart"] {
        let (mut bench, mut machine) = connect(line);
        for bytes in [63, 64, 65, 128] {
            let start_ns = bench.now_ns;
            bench.run_with(|| machine.echo(bytes).unwrap());
            // A frame that was held back would come only with the answer to its repeat.
            assert!(bench.fed_ns - start_ns < 150 * MS, "{bytes} over {line}");
        }
    }
}

#[test]
#[ignore = "run by .ci/checks/firmware.sh"]
fn each_pin_has_the_pulse_that_was_ordered_until_the_host_leaves() {
    let (mut bench, mut machine) = connect("uart");
    for servo in Servo::ALL {
        for pulse_us in [500, 1_501, 2_500] {
            order(&mut bench, &mut machine, Command::Jog { servo, pulse_us });
            let [.., before, last] = bench.probe.pulses(servo) else {
                panic!("the {servo} has no pulses");
            };
            assert_eq!(last.width_us, pulse_us, "{servo}");
            assert!((last.start_ns - before.start_ns).abs_diff(FRAME_NS) < 50);
        }
    }
    bench.run_with(|| drop(machine));
    bench.run_for(Duration::from_millis(60));
    assert!(!bench.driven());
}

#[test]
#[ignore = "run by .ci/checks/firmware.sh"]
fn the_watchdog_ends_the_pulses_when_the_cable_is_pulled_at_rest_or_in_motion() {
    for moving in [false, true] {
        let (mut bench, mut machine) = connect("usb");
        hold_shutter_and_light_lamp(&mut bench, &mut machine);
        let cards = Pockets::default();
        std::thread::scope(|scope| {
            let homing = moving.then(|| scope.spawn(|| machine.execute(Command::Home { cards })));
            bench.run_for(Duration::from_millis(500));
            bench.cable_pulled = true;
            bench.run_for(Duration::from_millis(u64::from(WATCHDOG_MS) + 200));
            if let Some(homing) = homing {
                assert_eq!(homing.join().unwrap(), Err(Fault::LinkLost));
            }
        });
        assert!(!bench.driven() && !bench.lamp);
        let after_ms = (bench.probe.last_pulse_ns() - bench.fed_ns) / MS;
        println!("last pulse {after_ms} ms after the host's last frame (moving: {moving})");
        assert!(after_ms.abs_diff(WATCHDOG_MS.into()) <= 25);
        assert_eq!(bench.reset_ns, None);
    }
}

#[test]
#[ignore = "run by .ci/checks/firmware.sh"]
fn a_silent_chip_is_a_fault_and_a_hung_bus_ends_the_pulses_before_the_chip_resets() {
    let (mut bench, mut machine) = connect("uart");
    let probe = Command::Probe(Chip::Colour);
    order(&mut bench, &mut machine, probe);
    bench.simulator.inject(Mishap::BusError(Chip::Colour));
    let outcome = bench.run_with(|| machine.execute(probe));
    assert_eq!(outcome, Err(Fault::Bus(Chip::Colour)));

    bench.simulator.repair();
    hold_shutter_and_light_lamp(&mut bench, &mut machine);
    bench.bus_held_low = true;
    let outcome = bench.run_with(|| machine.execute(probe));
    assert_eq!(outcome, Err(Fault::LinkLost));
    bench.run_until(|bench| bench.reset_ns.is_some());
    assert!(!bench.driven() && !bench.lamp);
    assert!(bench.probe.last_pulse_ns() + 300 * MS < bench.reset_ns.unwrap());
}

#[test]
#[ignore = "run by .ci/checks/firmware.sh"]
fn an_exchange_has_the_same_pulses_and_timing_for_both_choices_but_for_the_shuttles_direction() {
    let (mut bench, mut machine) = connect("usb");
    let [first, second] = [0, 1].map(|index| Pocket::from_index(index).unwrap());
    bench.simulator.load(first, Face::Clubs).unwrap();
    bench.simulator.load(second, Face::Hearts).unwrap();
    let cards = Pockets::default();
    order(&mut bench, &mut machine, Command::Home { cards });
    order(&mut bench, &mut machine, Command::Take(first));

    let mut exchange = |swap, phase_ms: u64| {
        bench.feed_at_ns = Some(phase_ms * MS);
        // A late repeat of the last order must not be taken for this one.
        bench.run_for(Duration::from_millis(100));
        let start_ns = bench.now_ns;
        bench.run_with(|| machine.exchange(second, &Choice::new(swap)).unwrap());
        let mut changes = Vec::new();
        for servo in Servo::ALL {
            for pair in bench.probe.pulses(servo).windows(2) {
                let step = pair[1].width_us.abs_diff(pair[0].width_us);
                if pair[1].start_ns > start_ns && step > 0 {
                    changes.push(((pair[1].start_ns - start_ns), servo as usize, step));
                }
            }
        }
        changes.sort_unstable();
        let first_ns = changes[0].0;
        for change in &mut changes {
            change.0 = (change.0 - first_ns + 500) / 1_000;
        }
        let face = bench.simulator.carrier_in(second).unwrap().face;
        let asked = |request: &_| matches!(request, Request::Exchange(..));
        let asked_ns = bench.requests.first(start_ns, asked);
        let answered = |response: &_| matches!(response, Response::Finished(_));
        let answered_ns = bench.responses.first(asked_ns, answered);
        (changes, face, answered_ns - asked_ns)
    };
    // The first also moves the magazine.
    exchange(false, 0);
    // A wait may end half way through a servo frame, so the half in which the order comes decides
    // which pulse is the first to change after it. Both choices are tried in each half.
    for (phase_ms, faces) in [
        (2, (Face::Hearts, Face::Clubs)),
        (12, (Face::Clubs, Face::Hearts)),
    ] {
        let (kept, swapped) = (exchange(false, phase_ms), exchange(true, phase_ms));
        assert_eq!((kept.1, swapped.1), faces);
        assert_eq!(kept.0, swapped.0, "pulses, from {phase_ms} ms into a frame");
        assert_eq!(kept.2, swapped.2, "answer, from {phase_ms} ms into a frame");
    }
}
