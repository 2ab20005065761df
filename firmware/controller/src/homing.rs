//! From any state that a fault or a power cut can leave, back to a known one.
//!
//! Nothing remembers the shuttle's side, and the motion must not depend on it. So the shuttle is
//! always searched on both sides, and only the direction of its last move follows what was found.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;

use crate::dimensions::{LIFTER, POCKETS};
use crate::drive::Drive;
use crate::motions::{BACK, FRONT};
use crate::{Fault, Pocket, Pockets, Sensor, Servo, Servos};

/// The stop at which there is no pocket.
pub(crate) const BLANK: u8 = 0;

impl<S: Servos, P: InputPin, D: DelayNs> Drive<S, P, D> {
    /// Ends at the blank position with the shuttle empty and at its front side. Returns the
    /// pockets that hold a card.
    pub fn home(&mut self, cards: Pockets) -> Result<Pockets, Fault> {
        self.usable?;
        self.close_shutter()?;
        self.free_the_slot()?;
        self.prove_magazine()?;
        let occupied = self.refill(cards)?;
        self.move_magazine(POCKETS, BLANK)?;
        self.expect(
            Sensor::CardInPocket,
            false,
            Fault::UnexpectedCard(Sensor::CardInPocket),
        )?;
        self.raise_lifter()?;
        let [front, back] = self.search_shuttle()?;
        if front && back {
            // Whichever side it took, the lifter would lower a card where there is no pocket.
            return Err(Fault::UnexpectedCard(Sensor::CardInGate));
        }
        self.move_shuttle(front)?;
        self.lower_lifter()?;
        if front || back {
            Err(Fault::NoFreePocket)
        } else {
            Ok(occupied)
        }
    }

    /// Gets the lifter down, so that the magazine may move.
    fn free_the_slot(&mut self) -> Result<(), Fault> {
        if self.active(Sensor::LifterUp)? {
            let both_ends = Fault::Unconfirmed {
                servo: Servo::Lifter,
                sensor: Sensor::LifterUp,
            };
            self.expect(Sensor::LifterDown, false, both_ends)?;
            self.hold(Servo::Lifter, LIFTER.travel)?;
            // This may be the blank position, so a single card stays in the shuttle for now. Of
            // two, one has just come out of the pocket below.
            let [front, back] = self.search_shuttle()?;
            self.move_shuttle(front & !back)?;
        }
        self.lower_lifter()?;
        self.expect(
            Sensor::CardInGate,
            false,
            Fault::UnexpectedCard(Sensor::CardInGate),
        )
    }

    /// Starts at the middle, where wrong pulses show before they can reach a hard stop. Only a
    /// magazine that really gets to one end can then pass every stop.
    fn prove_magazine(&mut self) -> Result<(), Fault> {
        const MIDDLE: u8 = POCKETS / 2;
        self.find_stop(MIDDLE)?;
        self.move_magazine(MIDDLE, POCKETS)?;
        let stuck = Fault::Unconfirmed {
            servo: Servo::Magazine,
            sensor: Sensor::MagazineIndex,
        };
        self.move_magazine(POCKETS, BLANK)?
            .left_index
            .then_some(())
            .ok_or(stuck)
    }

    /// Looks into each pocket, and empties the shuttle into the first gaps among `cards`. A run
    /// fills the magazine from its first pocket, so later ones may have no cassette.
    fn refill(&mut self, cards: Pockets) -> Result<Pockets, Fault> {
        let mut occupied = Pockets::default();
        let mut may_hold_a_card = true;
        for pocket in Pocket::all() {
            self.move_magazine(pocket.number() - 1, pocket.number())?;
            if may_hold_a_card && cards.contains(pocket) && !self.active(Sensor::CardInPocket)? {
                self.raise_lifter()?;
                let [front, back] = self.search_shuttle()?;
                self.move_shuttle(back & !front)?;
                self.lower_lifter_at(pocket.number())?;
                self.expect_returned(pocket, front | back)?;
                may_hold_a_card = front & back;
            }
            if self.active(Sensor::CardInPocket)? {
                occupied.insert(pocket);
            }
        }
        Ok(occupied)
    }

    /// Whether the front and the back slot hold a card.
    fn search_shuttle(&mut self) -> Result<[bool; 2], Fault> {
        self.move_shuttle(FRONT)?;
        let front = self.active(Sensor::CardInGate)?;
        self.move_shuttle(BACK)?;
        Ok([front, self.active(Sensor::CardInGate)?])
    }
}
