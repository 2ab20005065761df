//! Wires the emulated chip's pins to the simulated mechanism, and its line to a pseudo-terminal.
//! `firmware/emulator/src/bench.ts` is the other half.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use croupier_controller::pins::pico;
use croupier_controller::{Sensor, Servo};
use croupier_serial::PseudoTerminal;
use croupier_serial::embedded_hal::digital::{InputPin, OutputPin};
use croupier_serial::embedded_hal::i2c::I2c;
use croupier_serial::embedded_hal::pwm::SetDutyCycle;
use croupier_serial::link::{FRAME_BYTES, Line, MAX_FRAME_BYTES, Request, Response};
use croupier_simulator::{Build, Pulses, Simulator};
use serde::Deserialize;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::probe::{FRAME_NS, Log, Probe};

const SERVO_PINS: [u8; 4] = [pico::MAGAZINE, pico::LIFTER, pico::SHUTTLE, pico::SHUTTER];
const SENSOR_PINS: [u8; 11] = [
    pico::MAGAZINE_INDEX,
    pico::MAGAZINE_ODD,
    pico::LIFTER_UP,
    pico::LIFTER_DOWN,
    pico::SHUTTLE_SEATED,
    pico::SHUTTER_CLOSED,
    pico::SHUTTER_OPEN,
    pico::CARD_IN_POCKET,
    pico::CARD_IN_GATE,
    pico::COVER_CLOSED,
    pico::STOP_PRESSED,
];
/// The mechanism acts on a frame's pulses this long after they begin, when the longest has ended.
const LATCH_NS: u64 = 2_800_000;
const LONGEST_NS: u64 = 400_000_000_000;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Question {
    Step(Step),
    Transfer {
        address: u8,
        write: Vec<u8>,
        read: usize,
    },
}

#[derive(Deserialize)]
struct Step {
    ns: u64,
    edges: Vec<(u8, bool, u64)>,
    sent: Vec<u8>,
    stack_bytes: u32,
    reset: bool,
}

pub struct Bench {
    pub simulator: Simulator,
    pub probe: Probe,
    pub now_ns: u64,
    pub lamp: bool,
    pub stack_bytes: u32,
    /// When the hardware watchdog ran out.
    pub reset_ns: Option<u64>,
    /// When the chip last got bytes.
    pub fed_ns: u64,
    /// When each request was given to the chip, and each response came from it.
    pub requests: Log<Request>,
    pub responses: Log<Response>,
    pub cable_pulled: bool,
    /// If set, the chip gets the host's messages singly, each this far into a servo frame. The
    /// host's real-time clock then has no say in the chip's timing.
    pub feed_at_ns: Option<u64>,
    pub bus_held_low: bool,
    pub folder: TempDir,
    /// The mechanism's clock less the chip's. The first pulse sets it, to bring their frames in step.
    lead_ns: Option<u64>,
    due: Instant,
    terminal: PseudoTerminal,
    node: Child,
    questions: BufReader<ChildStdout>,
}

/// A path that `.ci/checks/firmware.sh` passes in.
pub fn given(variable: &str) -> PathBuf {
    let path = env::var_os(variable);
    path.unwrap_or_else(|| panic!("{variable} is not set: run .ci/checks/firmware.sh"))
        .into()
}

impl Bench {
    /// Boots the image, with the host on this line: `usb` or `uart`.
    pub fn boot(line: &str) -> Self {
        let mut node = Command::new("node")
            .args([
                given("CROUPIER_EMULATOR"),
                given("CROUPIER_UF2"),
                line.into(),
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("node starts");
        let folder = TempDir::new().unwrap();
        let mut bench = Self {
            simulator: Simulator::new(Build {
                pulses: Pulses::Direct,
                ..Build::default()
            }),
            probe: Probe::default(),
            now_ns: 0,
            lamp: false,
            stack_bytes: 0,
            reset_ns: None,
            fed_ns: 0,
            requests: Log::default(),
            responses: Log::default(),
            cable_pulled: false,
            feed_at_ns: None,
            bus_held_low: false,
            lead_ns: None,
            due: Instant::now(),
            terminal: PseudoTerminal::plug(&folder.path().join("port")).unwrap(),
            folder,
            questions: BufReader::new(node.stdout.take().unwrap()),
            node,
        };
        bench.run_for(Duration::from_millis(300));
        bench
    }

    pub fn port(&self) -> PathBuf {
        self.folder.path().join("port")
    }

    pub fn driven(&self) -> bool {
        let driven = |servo| self.probe.driven(servo, self.now_ns);
        Servo::ALL.into_iter().any(driven)
    }

    pub fn run_for(&mut self, time: Duration) {
        let end_ns = self.now_ns + time.as_nanos() as u64;
        self.run_until(|bench| bench.now_ns >= end_ns);
    }

    /// Runs the chip while another thread plays the host.
    pub fn run_with<T: Send>(&mut self, host: impl FnOnce() -> T + Send) -> T {
        thread::scope(|scope| {
            let host = scope.spawn(host);
            self.run_until(|_| host.is_finished());
            host.join().unwrap()
        })
    }

    pub fn run_until(&mut self, mut done: impl FnMut(&mut Self) -> bool) {
        while !done(self) {
            assert!(self.now_ns < LONGEST_NS, "the test never ends");
            let mut question = String::new();
            self.questions.read_line(&mut question).unwrap();
            let answer = match serde_json::from_str(&question).expect("the emulator is running") {
                Question::Step(step) => self.step(step),
                Question::Transfer {
                    address,
                    write,
                    read,
                } => self.transfer(address, &write, read),
            };
            let input = self.node.stdin.as_mut().unwrap();
            input.write_all(format!("{answer}\n").as_bytes()).unwrap();
        }
    }

    fn step(&mut self, step: Step) -> Value {
        for (pin, high, ns) in step.edges {
            self.edge(pin, high, ns);
        }
        self.catch_up(step.ns);
        for servo in Servo::ALL {
            if !self.probe.driven(servo, step.ns) {
                self.simulator.pwm_pin(servo).set_duty_cycle(0).unwrap();
            }
        }
        // The chip never runs ahead of real time, or its watchdog would miss a punctual host.
        self.due = Instant::now().max(self.due + Duration::from_nanos(step.ns - self.now_ns));
        thread::sleep(self.due.saturating_duration_since(Instant::now()));
        let (received, mut count) = self.heard_from_host(step.ns);
        (self.now_ns, self.stack_bytes) = (step.ns, step.stack_bytes);
        self.reset_ns = self.reset_ns.or(step.reset.then_some(step.ns));

        if self.cable_pulled {
            count = 0;
        } else {
            self.terminal.send(&step.sent);
        }
        self.requests.note(&received[..count], step.ns);
        self.responses.note(&step.sent, step.ns);
        if count > 0 {
            self.fed_ns = step.ns;
        }
        let grounded: u32 = (Sensor::ALL.into_iter().zip(SENSOR_PINS))
            .filter(|&(sensor, _)| self.simulator.sensor_pin(sensor).is_low().unwrap())
            .map(|(_, pin)| 1 << pin)
            .sum();
        json!({ "grounded": grounded, "received": received[..count] })
    }

    /// What the host has sent, as far as the step that ends at `ns` may pass it on.
    fn heard_from_host(&mut self, ns: u64) -> ([u8; MAX_FRAME_BYTES], usize) {
        let mut bytes = [0; MAX_FRAME_BYTES];
        let mut room = bytes.len();
        if let Some(phase_ns) = self.feed_at_ns {
            let past_ns = (ns + FRAME_NS - self.probe.last_pulse_ns() - phase_ns) % FRAME_NS;
            if past_ns >= ns - self.now_ns {
                return (bytes, 0);
            }
            room = FRAME_BYTES;
        }
        let count = self.terminal.read(&mut bytes[..room], Duration::ZERO);
        (bytes, count)
    }

    fn edge(&mut self, pin: u8, high: bool, ns: u64) {
        self.catch_up(ns);
        if pin == pico::LAMP {
            self.lamp = high;
            return self.simulator.lamp_pin().set_state(high.into()).unwrap();
        }
        let index = SERVO_PINS.iter().position(|&servo| servo == pin);
        let servo = Servo::ALL[index.unwrap_or_else(|| panic!("GPIO {pin} is no output"))];
        if self.lead_ns.is_none() {
            // Whole frames ahead of whatever time the I2C bus has taken already.
            let frames = (ns + self.simulator.now().as_nanos() as u64) / FRAME_NS + 2;
            self.lead_ns = Some(frames * FRAME_NS - ns - LATCH_NS);
        }
        if let Some(pulse) = self.probe.edge(servo, high, ns) {
            let mut pin = self.simulator.pwm_pin(servo);
            pin.set_duty_cycle(pulse.width_us).unwrap();
        }
    }

    fn catch_up(&mut self, ns: u64) {
        let time = Duration::from_nanos(ns + self.lead_ns.unwrap_or(0));
        let behind = time.saturating_sub(self.simulator.now());
        self.simulator.advance(behind);
    }

    fn transfer(&mut self, address: u8, write: &[u8], length: usize) -> Value {
        let mut read = vec![0; length];
        match self.simulator.bus().write_read(address, write, &mut read) {
            _ if self.bus_held_low => json!("held_low"),
            Ok(()) => json!({ "read": read }),
            Err(_) => json!("no_acknowledge"),
        }
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.node.kill().ok();
        self.node.wait().ok();
    }
}
