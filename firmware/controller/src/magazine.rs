//! The magazine's moves. It rides on a spring, so it can swing, and its servo may miss the index.
//!
//! Its stop is public and only its two sensors steer it, so no correction tells anything (secrecy
//! rule 1).

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;

use crate::dimensions::{
    MAGAZINE_LONGEST_SWING_MS, MAGAZINE_PITCH, MAGAZINE_REST_MS, MAGAZINE_SEARCH_REACH,
    MAGAZINE_SEARCH_STEP, POCKETS,
};
use crate::drive::Drive;
use crate::motions::GRACE_MS;
use crate::tally::{Marks, Tally};
use crate::timing::FRAME_MS;
use crate::{Fault, Sensor, Servo, Servos};

const WIDEST_STEPS: i8 = (MAGAZINE_SEARCH_REACH / MAGAZINE_SEARCH_STEP) as i8;
/// How often the search for the index widens to its full reach.
const SEARCH_ROUNDS: usize = 2;
/// A magazine that swings through its index is out of it again within this time.
const PASSING_MS: u32 = 20;
/// One that gets from half way to its index in less time than this is too fast to stop there.
const ARRIVAL_MS: u32 = 30;

fn marks_of(stop: u8) -> Marks {
    Marks {
        index: true,
        odd: stop % 2 == 1,
    }
}

impl<S: Servos, P: InputPin, D: DelayNs> Drive<S, P, D> {
    /// Moves between two stops, and makes sure that it is at the right one.
    pub fn move_magazine(&mut self, from: u8, to: u8) -> Result<Tally, Fault> {
        self.check(Servo::Lifter, Sensor::LifterDown, true)?;
        let tally = self.approach(from, to)?;
        // The sensors look alike two stops short, and a magazine whose servo stalls there can swing
        // far enough to make up the count. Only a servo that still turns can go back and return.
        let stops = from.abs_diff(to);
        if stops >= 2 && (tally.stops_passed != stops || tally.lightings > 1) {
            let before = if from < to { to - 1 } else { to + 1 };
            self.approach(to, before)?;
            self.approach(before, to)?;
        }
        Ok(tally)
    }

    /// The first move, from wherever the magazine stands.
    pub fn find_stop(&mut self, stop: u8) -> Result<(), Fault> {
        self.tally = Some(Tally::new(self.marks()?));
        self.go(Servo::Magazine, f32::from(stop) * MAGAZINE_PITCH)?;
        self.await_rest()?;
        // Pulses that need the search's whole reach here could drive it into the last hard stop.
        self.seat(stop, 1, WIDEST_STEPS - 1)
    }

    /// Let go by the pilot, the magazine springs back to its rack. The pocket's beam means
    /// nothing until it is on its index again.
    pub fn lower_lifter_at(&mut self, stop: u8) -> Result<(), Fault> {
        self.lower_lifter()?;
        if self.marks()?.index {
            return Ok(());
        }
        self.approach(stop, stop).map(drop)
    }

    /// Lets a magazine that was jogged come to rest.
    pub fn jog_magazine(&mut self, pulse_us: u16) -> Result<(), Fault> {
        self.tally = Some(Tally::new(self.marks()?));
        self.jog(Servo::Magazine, pulse_us)?;
        self.await_rest()?;
        self.tally = None;
        Ok(())
    }

    /// Returns the tally from before any correction.
    fn approach(&mut self, from: u8, to: u8) -> Result<Tally, Fault> {
        let stops = from.abs_diff(to);
        self.tally = Some(Tally::new(self.marks()?));
        if from != to {
            self.go(Servo::Magazine, f32::from(to) * MAGAZINE_PITCH)?;
        }
        let mut tally = self.watch(GRACE_MS, |tally| tally.crossings >= stops)?;
        if tally.crossings == stops && tally.lightings == 1 {
            tally = self.watch(PASSING_MS, |tally| tally.unchanged_ms >= PASSING_MS)?;
        }
        let swung =
            tally.crossings != stops || tally.lightings != 1 || tally.arrival_ms < ARRIVAL_MS;
        if swung || tally.marks != marks_of(to) {
            tally = self.await_rest()?;
        }
        // One crossing short, it may be just outside the half pitch around its stop.
        if tally.crossings < stops.saturating_sub(1) {
            return Err(Fault::Unconfirmed {
                servo: Servo::Magazine,
                sensor: Sensor::MagazineOdd,
            });
        }
        let passed = tally.crossings > stops || tally.crossings == stops && tally.lightings > 0;
        let towards = if (from < to) == passed { -1 } else { 1 };
        self.seat(to, towards, WIDEST_STEPS).map(|()| tally)
    }

    fn await_rest(&mut self) -> Result<Tally, Fault> {
        self.wait(FRAME_MS)?;
        self.watch(MAGAZINE_LONGEST_SWING_MS, |tally| {
            tally.unchanged_ms >= MAGAZINE_REST_MS
        })
    }

    /// Waits until the tally is as `wanted`, but no longer than `ms`.
    fn watch(&mut self, ms: u32, wanted: impl Fn(&Tally) -> bool) -> Result<Tally, Fault> {
        for _ in 0..ms / Tally::TICK_MS {
            if self.tally.as_ref().is_some_and(&wanted) {
                break;
            }
            self.wait(Tally::TICK_MS)?;
        }
        self.tally.ok_or(Fault::OutOfOrder)
    }

    /// Confirms a resting magazine at the stop that it was sent to, and ends the tally.
    fn seat(&mut self, stop: u8, towards: i8, widest: i8) -> Result<(), Fault> {
        if !self.marks()?.index {
            self.search(stop, towards, widest)?;
        }
        self.tally = None;
        self.check(Servo::Magazine, Sensor::MagazineIndex, true)?;
        self.check(Servo::Magazine, Sensor::MagazineOdd, marks_of(stop).odd)
    }

    /// A miss is nearly always the servo's scatter, which one step cures. So the search comes back
    /// to one step between each two wider tries. `towards` is the sign of the likelier side.
    fn search(&mut self, stop: u8, towards: i8, widest: i8) -> Result<(), Fault> {
        let round = (2..=widest).flat_map(|wide| [1, -1, wide, -wide].map(|n| n * towards));
        for steps in core::iter::repeat_n(round, SEARCH_ROUNDS).flatten() {
            // There is a hard stop a little way past each end.
            let steps = match stop {
                0 => steps.max(-1),
                POCKETS => steps.min(1),
                _ => steps,
            };
            let offset = f32::from(steps) * MAGAZINE_SEARCH_STEP;
            self.nudge(Servo::Magazine, f32::from(stop) * MAGAZINE_PITCH, offset)?;
            if self.await_rest()?.marks == marks_of(stop) {
                break;
            }
        }
        Ok(())
    }
}
