//! The visits, and the order in which they may follow one another.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::i2c::I2c;
use zeroize::Zeroize;

use crate::colour::ColourSensor;
use crate::dimensions::MAGAZINE_PITCH;
use crate::drive::Drive;
use crate::homing::BLANK;
use crate::motions::FRONT;
use crate::timing::stroke_ms;
use crate::{Chip, Choice, Command, Fault, Machine, Pocket, Reply, Sensor, Servo, Servos};

/// The embedded-hal parts that a [`Controller`] drives.
pub struct Wiring<S, P, L, I, D> {
    pub servos: S,
    /// In the order of [`Sensor::ALL`].
    pub sensors: [P; 11],
    /// High lights the lamp.
    pub lamp: L,
    /// The bus of the colour sensor. It is left alone unless a colour is asked for.
    pub colour: I,
    pub delay: D,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unhomed,
    /// The shuttle is empty and at its front side.
    Cleared,
    /// As `Cleared`, with no pulses, so that the hatch may be opened.
    Presenting,
    /// The shuttle holds a card, and its side is a secret.
    Holding,
    /// The shuttle is empty, and its side is still a secret.
    Emptied,
    Revealing(Pocket),
}

/// Carries out [`Command`]s on a [`Wiring`], and refuses those that would break a secrecy rule.
pub struct Controller<S, P, L, I, D> {
    drive: Drive<S, P, D>,
    lamp: L,
    colour: ColourSensor<I>,
    state: State,
    stop: u8,
    side: bool,
}

impl<S: Servos, P: InputPin, L: OutputPin, I: I2c, D: DelayNs> Controller<S, P, L, I, D> {
    /// An unhomed controller with the nominal calibration. It touches no pin yet.
    pub fn new(wiring: Wiring<S, P, L, I, D>) -> Self {
        Self {
            drive: Drive::new(wiring.servos, wiring.sensors, wiring.delay),
            lamp: wiring.lamp,
            colour: ColourSensor::new(wiring.colour),
            state: State::Unhomed,
            stop: BLANK,
            side: FRONT,
        }
    }

    fn obey(&mut self, command: Command) -> Result<Reply, Fault> {
        use State::{Cleared, Emptied, Holding};
        match command {
            Command::Release => self.release()?,
            Command::Calibrate(calibration) => {
                self.state = State::Unhomed;
                self.drive.calibrate(calibration)?;
            }
            Command::Home { cards } => {
                self.light(false)?;
                let occupied = self.drive.home(cards)?;
                (self.state, self.stop, self.side) = (Cleared, BLANK, FRONT);
                return Ok(Reply::Occupied(occupied));
            }
            Command::Take(pocket) => {
                self.pass(&[Cleared, Emptied], Holding, |this| this.take(pocket))?
            }
            Command::Put(pocket) => self.pass(&[Holding], Emptied, |this| this.put(pocket))?,
            Command::Clear => self.pass(&[Cleared, Emptied], Cleared, Self::clear)?,
            Command::Reveal(pocket) => self.pass(&[Cleared], State::Revealing(pocket), |this| {
                this.reveal(pocket)
            })?,
            Command::Conceal => self.conceal()?,
            Command::Present(pocket) => self.pass(&[Cleared], State::Presenting, |this| {
                this.go_to(pocket.front_of_cassette().number())?;
                this.drive.release()
            })?,
            Command::Look(pocket) => {
                self.pass(&[Cleared], Cleared, |this| this.go_to(pocket.number()))?;
                let occupied = self.drive.active(Sensor::CardInPocket)?.then_some(pocket);
                return Ok(Reply::Occupied(occupied.into_iter().collect()));
            }
            Command::ReadColour => {
                return self.colour.read(&mut self.drive.delay).map(Reply::Colour);
            }
            Command::Sense => return self.drive.sensors().map(Reply::Sensors),
            Command::Probe(Chip::Colour) => self.colour.probe()?,
            Command::Probe(Chip::Pulses) => self.drive.start()?,
            Command::Jog { servo, pulse_us } => {
                self.state = State::Unhomed;
                match servo {
                    Servo::Magazine => self.drive.jog_magazine(pulse_us)?,
                    _ => self.drive.jog(servo, pulse_us)?,
                }
                return self.drive.sensors().map(Reply::Sensors);
            }
            Command::Lamp(on) => self.light(on)?,
            Command::Wait(ms) => self.drive.delay.delay_ms(ms.into()),
        }
        Ok(Reply::Done)
    }

    /// Runs `motion` if the machine is in one of the states `from`, and leaves it in `to`.
    fn pass(
        &mut self,
        from: &[State],
        to: State,
        motion: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.state == State::Presenting {
            self.resume()?;
        }
        if !from.contains(&self.state) {
            return Err(self.refusal());
        }
        motion(self)?;
        self.state = to;
        Ok(())
    }

    fn refusal(&self) -> Fault {
        if self.state == State::Unhomed {
            Fault::NotHomed
        } else {
            Fault::OutOfOrder
        }
    }

    /// Takes hold of the servos again. Hands may have pushed the magazine meanwhile.
    fn resume(&mut self) -> Result<(), Fault> {
        self.drive.hold(Servo::Shutter, 0.0)?;
        self.drive.hold(Servo::Shuttle, 0.0)?;
        self.drive.hold(Servo::Lifter, 0.0)?;
        self.drive
            .hold(Servo::Magazine, f32::from(self.stop) * MAGAZINE_PITCH)?;
        self.drive.wait(stroke_ms(Servo::Magazine) / 2)?;
        self.state = State::Cleared;
        Ok(())
    }

    fn take(&mut self, pocket: Pocket) -> Result<(), Fault> {
        self.raise_card(pocket)?;
        self.move_shuttle(!self.side, false)?;
        self.lower_nothing()
    }

    fn put(&mut self, pocket: Pocket) -> Result<(), Fault> {
        self.raise_nothing(pocket.number(), Fault::ExtraCard(pocket))?;
        self.move_shuttle(!self.side, true)?;
        self.lower_card(pocket)
    }

    fn clear(&mut self) -> Result<(), Fault> {
        self.raise_nothing(BLANK, Fault::UnexpectedCard(Sensor::CardInPocket))?;
        self.move_shuttle(FRONT, false)?;
        self.lower_nothing()
    }

    fn reveal(&mut self, pocket: Pocket) -> Result<(), Fault> {
        self.raise_card(pocket)?;
        self.drive.open_shutter()?;
        self.light(true)
    }

    fn conceal(&mut self) -> Result<(), Fault> {
        let State::Revealing(pocket) = self.state else {
            return Err(self.refusal());
        };
        self.light(false)?;
        self.drive.close_shutter()?;
        self.lower_card(pocket)?;
        self.state = State::Cleared;
        Ok(())
    }

    fn go_to(&mut self, stop: u8) -> Result<(), Fault> {
        self.drive.move_magazine(self.stop, stop)?;
        self.stop = stop;
        Ok(())
    }

    /// A card that sticks gets no second try: which carrier sticks would be a mark on it.
    fn raise_card(&mut self, pocket: Pocket) -> Result<(), Fault> {
        self.go_to(pocket.number())?;
        self.drive
            .expect(Sensor::CardInPocket, true, Fault::MissingCard(pocket))?;
        self.drive.raise_lifter()?;
        self.drive
            .expect(Sensor::CardInGate, true, Fault::CardDidNotDrop(pocket))
    }

    fn raise_nothing(&mut self, stop: u8, occupied: Fault) -> Result<(), Fault> {
        self.go_to(stop)?;
        self.drive.expect(Sensor::CardInPocket, false, occupied)?;
        self.drive.raise_lifter()?;
        self.drive.expect(
            Sensor::CardInGate,
            false,
            Fault::UnexpectedCard(Sensor::CardInGate),
        )
    }

    fn move_shuttle(&mut self, side: bool, brings_a_card: bool) -> Result<(), Fault> {
        self.side = side;
        self.drive.move_shuttle(side)?;
        self.drive.expect(
            Sensor::CardInGate,
            brings_a_card,
            Fault::UnexpectedCard(Sensor::CardInGate),
        )
    }

    fn lower_card(&mut self, pocket: Pocket) -> Result<(), Fault> {
        self.drive.lower_lifter_at(self.stop)?;
        self.drive.expect_returned(pocket, true)
    }

    fn lower_nothing(&mut self) -> Result<(), Fault> {
        self.drive.lower_lifter_at(self.stop)?;
        self.drive.expect(
            Sensor::CardInPocket,
            false,
            Fault::UnexpectedCard(Sensor::CardInPocket),
        )
    }

    fn light(&mut self, on: bool) -> Result<(), Fault> {
        self.lamp.set_state(on.into()).map_err(|_| Fault::Pin)
    }

    fn release(&mut self) -> Result<(), Fault> {
        self.state = State::Unhomed;
        self.side.zeroize();
        let released = self.drive.release();
        released.and(self.light(false))
    }

    /// The first fault is the cause, so it is reported even if making safe fails as well.
    fn make_safe(&mut self, fault: Fault) -> Fault {
        self.release().ok();
        fault
    }
}

impl<S: Servos, P: InputPin, L: OutputPin, I: I2c, D: DelayNs> Machine
    for Controller<S, P, L, I, D>
{
    fn execute(&mut self, command: Command) -> Result<Reply, Fault> {
        self.obey(command).map_err(|fault| self.make_safe(fault))
    }

    fn exchange(&mut self, pocket: Pocket, choice: &Choice) -> Result<(), Fault> {
        self.pass(&[State::Holding], State::Holding, |this| {
            this.raise_card(pocket)?;
            this.drive.cross_shuttle(!this.side)?;
            this.move_shuttle(this.side ^ choice.expose_swap(), true)?;
            this.lower_card(pocket)
        })
        .map_err(|fault| self.make_safe(fault))
    }
}
