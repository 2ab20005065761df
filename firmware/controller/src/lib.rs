//! The controller: visits, homing and interlocks, generic over embedded-hal.
//!
//! It runs unchanged on the Pi, on the Pico and on the simulator.

#![no_std]

mod calibration;
mod choice;
mod colour;
mod command;
mod controller;
pub mod dimensions;
mod drive;
mod fault;
mod homing;
mod magazine;
mod motions;
mod parts;
mod servos;
mod tally;
pub mod timing;

/// The pins and channels of `hardware/pins.toml`.
pub mod pins {
    include!(concat!(env!("OUT_DIR"), "/pins.rs"));
}

pub use calibration::{Calibration, PULSE_RANGE_US, Span};
pub use choice::Choice;
pub use command::{Command, Machine, Reply, Rgbc};
pub use controller::{Controller, Wiring};
pub use fault::{Chip, Fault};
pub use parts::{Pocket, Pockets, Sensor, Sensors, Servo};
pub use servos::{Pca9685Servos, PwmServos, Servos};
