//! Each crank's moves, with the sensors that confirm them.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;

use crate::dimensions::{LIFTER, SHUTTER, SHUTTLE};
use crate::drive::{Drive, TICK_MS};
use crate::{Fault, Pocket, Sensor, Servo, Servos};

/// The extra time that a slow servo gets to arrive. The shuttle gets none: one direction may be
/// slower than the other, and waiting for it would tell which it took.
pub(crate) const GRACE_MS: u32 = 200;

/// The shuttle's sides, named for the slot that is over the lifter.
pub(crate) const FRONT: bool = false;
pub(crate) const BACK: bool = true;

impl<S: Servos, P: InputPin, D: DelayNs> Drive<S, P, D> {
    pub fn check(&mut self, servo: Servo, sensor: Sensor, active: bool) -> Result<(), Fault> {
        self.expect(sensor, active, Fault::Unconfirmed { servo, sensor })
    }

    fn await_arrival(&mut self, servo: Servo, sensor: Sensor) -> Result<(), Fault> {
        for _ in 0..GRACE_MS / TICK_MS {
            if self.active(sensor)? {
                return Ok(());
            }
            self.wait(TICK_MS)?;
        }
        self.check(servo, sensor, true)
    }

    /// Requiring the sensor at the other end to let go catches one that is stuck.
    fn stroke(
        &mut self,
        servo: Servo,
        position: f32,
        arrives: Sensor,
        leaves: Sensor,
    ) -> Result<(), Fault> {
        self.go(servo, position)?;
        self.await_arrival(servo, arrives)?;
        self.check(servo, leaves, false)
    }

    pub fn open_shutter(&mut self) -> Result<(), Fault> {
        self.stroke(
            Servo::Shutter,
            SHUTTER.travel,
            Sensor::ShutterOpen,
            Sensor::ShutterClosed,
        )
    }

    pub fn close_shutter(&mut self) -> Result<(), Fault> {
        self.stroke(
            Servo::Shutter,
            0.0,
            Sensor::ShutterClosed,
            Sensor::ShutterOpen,
        )
    }

    pub fn raise_lifter(&mut self) -> Result<(), Fault> {
        self.check(Servo::Shutter, Sensor::ShutterClosed, true)?;
        self.check(Servo::Shuttle, Sensor::ShuttleSeated, true)?;
        let odd = self.active(Sensor::MagazineOdd)?;
        self.stroke(
            Servo::Lifter,
            LIFTER.travel,
            Sensor::LifterUp,
            Sensor::LifterDown,
        )?;
        // Had the magazine swung at the last moment, the pilot could be in the next gap.
        self.check(Servo::Magazine, Sensor::MagazineOdd, odd)
    }

    pub fn lower_lifter(&mut self) -> Result<(), Fault> {
        self.check(Servo::Shuttle, Sensor::ShuttleSeated, true)?;
        self.stroke(Servo::Lifter, 0.0, Sensor::LifterDown, Sensor::LifterUp)
    }

    /// After the lifter went down, with a card or without. One that stuck on the way cuts the
    /// pocket's beam as if it were home, so the gate's must be clear as well.
    pub fn expect_returned(&mut self, pocket: Pocket, card: bool) -> Result<(), Fault> {
        self.expect(Sensor::CardInPocket, card, Fault::CardDidNotReturn(pocket))?;
        self.expect(Sensor::CardInGate, false, Fault::CardDidNotReturn(pocket))
    }

    /// Goes to a side by way of the centre, where the sensor must let go. The stop there makes
    /// going on and turning back alike, and shows up a shuttle that did not move.
    pub fn move_shuttle(&mut self, side: bool) -> Result<(), Fault> {
        self.check(Servo::Shutter, Sensor::ShutterClosed, true)?;
        self.go(Servo::Shuttle, SHUTTLE.travel / 2.0)?;
        // A shuttle that stalls at its sensor's edge may let go on one side and not on the other.
        // So a last move is made all the same, or the moment of the fault would tell the side. It
        // then goes to the front, so that no choice is acted on.
        let let_go = self.check(Servo::Shuttle, Sensor::ShuttleSeated, false);
        let side = if let_go.is_ok() { side } else { FRONT };
        self.seat_shuttle(side).and(let_go)
    }

    /// Goes straight to a side. Before a choice this proves that both sides are within reach:
    /// otherwise a carrier that stands a little high would fail one draw and let the other pass.
    pub fn cross_shuttle(&mut self, side: bool) -> Result<(), Fault> {
        self.check(Servo::Shutter, Sensor::ShutterClosed, true)?;
        self.seat_shuttle(side)
    }

    fn seat_shuttle(&mut self, side: bool) -> Result<(), Fault> {
        self.go(Servo::Shuttle, SHUTTLE.travel * f32::from(u8::from(side)))?;
        self.check(Servo::Shuttle, Sensor::ShuttleSeated, true)
    }
}
