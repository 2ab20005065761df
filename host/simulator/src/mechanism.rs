//! Geometry: where the parts and the carriers are, and what stands in whose way.
//!
//! A carrier's height is that of its foot: 0 in its pocket, and [`GATE`] in the shuttle.

use std::ops::RangeInclusive;

use croupier_controller::dimensions::{
    CARRIER_HEIGHT, LIFTER, LIFTER_CAPTURE, LIFTER_DWELL, LIFTER_GAP, LIFTER_PILOT_GAP, MAGAZINE,
    MAGAZINE_CAPTURE, MAGAZINE_PITCH, POCKETS, SENSOR_BEAM_HEIGHT, SHUTTLE, SHUTTLE_CAPTURE,
    STOP_MAGAZINE_OVERTRAVEL, STOP_OVERTRAVEL, WINDOW_OVERLAP,
};
use croupier_controller::{Sensor, Servo};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::servo::Motor;
use crate::spring::Spring;
use crate::{Carrier, Incident, Variation, linkage};

const GATE: f32 = LIFTER.travel - LIFTER_DWELL - LIFTER_GAP;
/// This near to the gate, a carrier can be slid onto the deck.
const IN_GATE: f32 = GATE - LIFTER_CAPTURE;
/// The pocket's beam crosses a resting carrier near its top.
const POCKET_BEAM: f32 = CARRIER_HEIGHT - 5.0;
/// How far the magazine's spring lets the rack go on while the magazine is held.
const GIVE: f32 = MAGAZINE_CAPTURE;
const HARD_STOPS: [f32; 2] = [-STOP_MAGAZINE_OVERTRAVEL, MAGAZINE.travel + STOP_OVERTRAVEL];
const ANYWHERE: RangeInclusive<f32> = f32::MIN..=f32::MAX;

/// A carrier between a pocket and the shuttle.
#[derive(Clone, Copy)]
struct Transit {
    carrier: Carrier,
    height: f32,
    /// It is held back harder than the magnet pulls.
    clings: bool,
}

pub(crate) struct Mechanism {
    pub motors: [Motor; 4],
    /// Where each servo's part stands.
    parts: [f32; 4],
    /// How far from its stop each axis's sensor at the start, and at the end, sees the part.
    windows: [[f32; 2]; 4],
    spring: Option<Spring>,
    variation: Variation,
    rng: Xoshiro256PlusPlus,
    pub pockets: [Option<Carrier>; POCKETS as usize],
    /// The shuttle's front and back slot.
    slots: [Option<Carrier>; 2],
    transit: Option<Transit>,
    /// The pocket whose carrier cannot rise.
    pub wedged: Option<usize>,
    /// The share of its way to the gate that no carrier gets past.
    pub snag: Option<f32>,
}

impl Mechanism {
    /// At the blank position, lifter down, shutter closed.
    pub fn new(variation: &Variation) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(variation.seed);
        let error = |servo: Servo| variation.axes[servo as usize];
        Self {
            motors: Servo::ALL.map(|servo| {
                let own = variation.build.servos[servo as usize];
                Motor::new(servo.axis(), own, error(servo), rng.random())
            }),
            parts: [0.0; 4],
            windows: Servo::ALL.map(|servo| {
                let nominal = match servo.linkage().crank {
                    true => linkage::part_at(servo.axis(), servo.axis().sensor_window),
                    false => servo.axis().sensor_window,
                };
                error(servo).sensor_reach.map(|more| nominal + more)
            }),
            spring: Spring::new(variation),
            variation: *variation,
            rng,
            pockets: [None; POCKETS as usize],
            slots: [None; 2],
            transit: None,
            wedged: None,
            snag: None,
        }
    }

    pub fn position(&self, servo: Servo) -> f32 {
        self.parts[servo as usize]
    }

    /// The lifter's yoke, which carries its blade and its sensors' flag.
    fn yoke(&self) -> f32 {
        linkage::lifter_yoke_at(self.position(Servo::Lifter))
    }

    /// The height of the lifter's blade.
    fn blade(&self) -> f32 {
        self.yoke() - LIFTER_GAP
    }

    fn nearest_stop(&self) -> usize {
        ((self.position(Servo::Magazine) / MAGAZINE_PITCH + 0.5) as usize).min(POCKETS.into())
    }

    fn off_stop(&self) -> f32 {
        self.position(Servo::Magazine) - self.nearest_stop() as f32 * MAGAZINE_PITCH
    }

    fn nearest_slot(&self) -> usize {
        usize::from(self.position(Servo::Shuttle) > SHUTTLE.travel / 2.0)
    }

    fn off_end(&self, servo: Servo, end: usize) -> f32 {
        let part = match servo {
            Servo::Lifter => self.yoke(),
            _ => self.position(servo),
        };
        (part - end as f32 * servo.axis().travel).abs()
    }

    fn capturable(&self) -> bool {
        self.off_stop().abs() <= MAGAZINE_CAPTURE
    }

    /// Whether the pilot, or a carrier, holds the magazine on its stop.
    fn locked(&self) -> bool {
        (self.position(Servo::Lifter) > LIFTER_PILOT_GAP || self.transit.is_some())
            && self.capturable()
    }

    /// The pocket that is near enough to the lifter for its pilot to draw it in.
    pub fn aligned_pocket(&self) -> Option<usize> {
        self.nearest_stop()
            .checked_sub(1)
            .filter(|_| self.capturable())
    }

    fn aligned_slot(&self) -> Option<usize> {
        let slot = self.nearest_slot();
        (self.off_end(Servo::Shuttle, slot) <= SHUTTLE_CAPTURE).then_some(slot)
    }

    fn in_aligned_pocket(&self) -> bool {
        self.aligned_pocket()
            .is_some_and(|pocket| self.pockets[pocket].is_some())
    }

    /// The carriers that are out of their pockets, nearest to the window first.
    pub fn out_of_pockets(&self) -> impl Iterator<Item = Carrier> {
        self.slots
            .into_iter()
            .chain([self.transit.map(|transit| transit.carrier)])
            .flatten()
    }

    pub fn carriers_mut(&mut self) -> impl Iterator<Item = &mut Carrier> {
        let in_transit = self.transit.as_mut().map(|transit| &mut transit.carrier);
        self.pockets
            .iter_mut()
            .chain(&mut self.slots)
            .flatten()
            .chain(in_transit)
    }

    /// Frees whatever is stuck.
    pub fn repair(&mut self) {
        (self.snag, self.wedged) = (None, None);
        self.motors
            .iter_mut()
            .for_each(|motor| motor.stalled = false);
        if let Some(transit) = &mut self.transit {
            transit.clings = false;
        }
    }

    pub fn shutter_ajar(&self) -> bool {
        self.position(Servo::Shutter) > WINDOW_OVERLAP
    }

    /// Whether a sensor that watches the mechanism is active.
    pub fn senses(&self, sensor: Sensor) -> bool {
        let at = |servo: Servo, end| self.off_end(servo, end) <= self.windows[servo as usize][end];
        let crossed = |beam: f32| {
            self.transit
                .is_some_and(|transit| (0.0..CARRIER_HEIGHT).contains(&(beam - transit.height)))
        };
        match sensor {
            Sensor::MagazineIndex => {
                let notch = self.variation.notch_errors[self.nearest_stop()];
                (self.off_stop() - notch).abs() <= self.windows[Servo::Magazine as usize][0]
            }
            Sensor::MagazineOdd => self.nearest_stop() % 2 == 1,
            Sensor::LifterUp => at(Servo::Lifter, 1),
            Sensor::LifterDown => at(Servo::Lifter, 0),
            Sensor::ShuttleSeated => at(Servo::Shuttle, self.nearest_slot()),
            Sensor::ShutterClosed => at(Servo::Shutter, 0),
            Sensor::ShutterOpen => at(Servo::Shutter, 1),
            Sensor::CardInPocket => {
                self.in_aligned_pocket() || crossed(POCKET_BEAM) || self.blade() > POCKET_BEAM
            }
            Sensor::CardInGate => {
                self.aligned_slot()
                    .is_some_and(|slot| self.slots[slot].is_some())
                    || crossed(GATE + SENSOR_BEAM_HEIGHT)
            }
            Sensor::CoverClosed | Sensor::StopPressed => false,
        }
    }

    /// Lets `seconds` pass, and reports each servo that pushed against something.
    pub fn step(&mut self, seconds: f32, powered: bool, mut report: impl FnMut(Incident)) {
        for servo in Servo::ALL {
            let index = servo as usize;
            let Some(wish) = self.motors[index].wish(seconds).filter(|_| powered) else {
                continue;
            };
            let crank = servo.linkage().crank;
            let within_stops = match crank {
                true => wish,
                false => wish.clamp(HARD_STOPS[0] - GIVE, HARD_STOPS[1] + GIVE),
            };
            let room = self.room(servo);
            if !self.motors[index].push(within_stops, room) {
                report(Incident::Collision(servo));
            } else if within_stops != wish {
                report(Incident::EndStop(servo));
            }
            if crank {
                self.parts[index] = linkage::part_at(servo.axis(), self.motors[index].position);
            }
        }
        self.move_magazine(seconds, powered);
        self.move_carriers();
    }

    fn move_magazine(&mut self, seconds: f32, powered: bool) {
        let [least, most] = match self.locked() {
            true => [self.nearest_stop() as f32 * MAGAZINE_PITCH; 2],
            false => HARD_STOPS,
        };
        let motor = &self.motors[Servo::Magazine as usize];
        let place = &mut self.parts[Servo::Magazine as usize];
        *place = match &mut self.spring {
            Some(spring) => {
                let aim = (powered && !motor.stalled).then_some(motor.position);
                spring.step(*place, aim, least..=most, seconds)
            }
            None => motor.position.clamp(least, most),
        };
    }

    /// How far a servo can go before its part meets a carrier or another part.
    fn room(&self, servo: Servo) -> RangeInclusive<f32> {
        let axis = servo.axis();
        let nearest = |step: f32| (self.motors[servo as usize].position / step).round() * step;
        let in_the_deck = |transit: Transit| transit.height + CARRIER_HEIGHT > GATE;
        match servo {
            Servo::Magazine if self.locked() => {
                let stop = self.position(servo) - self.off_stop();
                stop - 0.99 * GIVE..=stop + 0.99 * GIVE
            }
            Servo::Shuttle if self.transit.is_some_and(in_the_deck) => {
                linkage::around(axis, nearest(axis.travel), 0.99 * SHUTTLE_CAPTURE)
            }
            Servo::Lifter => self.ceiling().map_or(ANYWHERE, |blade| {
                linkage::around(axis, nearest(2.0 * axis.travel), blade + LIFTER_GAP - 0.01)
            }),
            _ => ANYWHERE,
        }
    }

    /// The height that the blade cannot pass, if there is one.
    fn ceiling(&self) -> Option<f32> {
        if !self.capturable() {
            return Some(LIFTER_PILOT_GAP - LIFTER_GAP);
        }
        let height = match (self.in_aligned_pocket(), self.transit) {
            (false, None) => return None,
            (false, Some(transit)) => transit.height,
            (true, None) if self.wedged != self.aligned_pocket() => 0.0,
            (true, _) => return Some(0.0),
        };
        let roof = self.free_slot().is_none().then_some(GATE - CARRIER_HEIGHT);
        let snag = self.snag_height().filter(|&snag| snag >= height);
        roof.into_iter().chain(snag).reduce(f32::min)
    }

    fn snag_height(&self) -> Option<f32> {
        self.snag.map(|share| share * GATE)
    }

    fn free_slot(&self) -> Option<usize> {
        self.aligned_slot()
            .filter(|&slot| self.slots[slot].is_none())
    }

    fn move_carriers(&mut self) {
        let blade = self.blade();
        let Some(mut transit) = self.transit.take().or_else(|| self.departure(blade)) else {
            return;
        };
        let free_pocket = self
            .aligned_pocket()
            .filter(|&pocket| self.pockets[pocket].is_none());
        // Where there is no pocket for it, it gets no further than the top of the magazine.
        let mut floor = free_pocket.map_or(CARRIER_HEIGHT, |_| 0.0);
        if let Some(snag) = self.snag_height().filter(|&snag| snag <= transit.height) {
            floor = floor.max(snag);
        }
        if transit.clings {
            floor = transit.height;
        }
        transit.height = blade.max(floor);
        match (self.free_slot(), free_pocket) {
            (Some(slot), _) if blade >= IN_GATE => self.slots[slot] = Some(transit.carrier),
            (_, Some(pocket)) if transit.height <= 0.0 => {
                self.pockets[pocket] = Some(transit.carrier)
            }
            _ => self.transit = Some(transit),
        }
    }

    /// The carrier that the blade is pulling out of the shuttle, or pushing out of its pocket.
    fn departure(&mut self, blade: f32) -> Option<Transit> {
        if blade < IN_GATE
            && let Some(carrier) = self.aligned_slot().and_then(|slot| self.slots[slot].take())
        {
            let cling = self.variation.cling_newtons * self.rng.random::<f32>();
            let clings = cling > self.variation.magnet_newtons;
            return Some(Transit {
                carrier,
                height: IN_GATE,
                clings,
            });
        }
        let pocket = self.aligned_pocket().filter(|_| blade > 0.0)?;
        let carrier = self.pockets[pocket].take()?;
        Some(Transit {
            carrier,
            height: 0.0,
            clings: false,
        })
    }
}
