//! The machine below embedded-hal: two chips, four servos, sensors and carriers on a virtual clock.
//!
//! It knows nothing of protocols or visits. Cards move only because pulses move servos.
//!
//! ```
//! use croupier_controller::{Choice, Command, Machine, Pocket, Pockets};
//! use croupier_simulator::{Face, Simulator};
//!
//! let simulator = Simulator::default();
//! let [first, second] = [0, 1].map(|index| Pocket::from_index(index).unwrap());
//! simulator.load(first, Face::Clubs)?;
//! simulator.load(second, Face::Hearts)?;
//!
//! let mut machine = simulator.controller();
//! machine.execute(Command::Home { cards: Pockets::default() })?;
//! machine.execute(Command::Take(first))?;
//! machine.exchange(second, &Choice::new(true))?;
//! machine.execute(Command::Put(first))?;
//! assert_eq!(simulator.carrier_in(first).unwrap().face, Face::Hearts);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod carrier;
mod hal;
mod linkage;
mod mechanism;
mod mishap;
mod pca9685;
mod servo;
mod simulator;
mod spring;
mod tcs34725;
mod trace;
mod variation;
mod world;

pub use carrier::{Carrier, Face, Window};
pub use hal::{Bus, Delay, PinError, PwmPin, SensorPin, SwitchPin};
pub use mishap::{Incident, Mishap, When};
pub use simulator::{HandError, Simulator};
pub use trace::{Motion, Order};
pub use variation::{AxisError, Build, Pulses, ServoError, Variation};
