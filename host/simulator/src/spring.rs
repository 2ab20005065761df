//! The magazine as a mass on its preloaded spring. Forces are newtons, and lengths millimetres.

use std::ops::RangeInclusive;

use croupier_controller::Servo;
use croupier_controller::dimensions::{
    MAGAZINE, MAGAZINE_DRAG_NEWTONS, SPRING_FITTED_LENGTH, SPRING_FREE_LENGTH,
    SPRING_NEWTONS_PER_MM,
};

use crate::Variation;
use crate::servo::unloaded_speed;

const LONGEST_STEP_SECONDS: f32 = 0.001;
/// The stiffness of the spring's seats, for each millimetre. It is assumed.
const SEAT: f32 = 20.0;
/// Half of the budgeted drag, since less of it damps less.
const FRICTION: f32 = MAGAZINE_DRAG_NEWTONS / 2.0;
const NEWTON_MM_PER_KG_CM: f32 = 98.1;

pub(crate) struct Spring {
    grams: f32,
    newtons_per_mm: f32,
    /// It trails the place that the servo is after, by the error that the servo needs to push.
    rack: f32,
    speed: f32,
}

impl Spring {
    /// None if the magazine weighs nothing, and so follows its rack at once.
    pub fn new(variation: &Variation) -> Option<Self> {
        (variation.magazine_grams > 0.0).then_some(Self {
            grams: variation.magazine_grams,
            newtons_per_mm: SPRING_NEWTONS_PER_MM * (1.0 + variation.spring_error),
            rack: 0.0,
            speed: 0.0,
        })
    }

    /// Where a magazine that is now at `place` is after `seconds`. It stops dead at the ends of
    /// `room`. Without an `aim` the servo does not turn.
    pub fn step(
        &mut self,
        mut place: f32,
        aim: Option<f32>,
        room: RangeInclusive<f32>,
        seconds: f32,
    ) -> f32 {
        let linkage = Servo::Magazine.linkage();
        let stall = linkage.stall_kg_cm * NEWTON_MM_PER_KG_CM / MAGAZINE.pinion_radius;
        let band = linkage.full_torque_degrees * MAGAZINE.mm_per_degree();
        let preload = self.newtons_per_mm * (SPRING_FREE_LENGTH - SPRING_FITTED_LENGTH);
        let steps = (seconds / LONGEST_STEP_SECONDS).ceil();
        let (seconds, per_newton) = (seconds / steps, 1e6 / self.grams * seconds / steps);
        for _ in 0..steps as u32 {
            let apart = self.rack - place;
            let force = (SEAT * apart).clamp(-preload, preload) + self.newtons_per_mm * apart;
            let effort = aim.map_or(0.0, |aim| {
                ((aim - self.rack) / band).clamp(-1.0, 1.0) - force / stall
            });
            self.rack += unloaded_speed(&MAGAZINE) * effort * seconds;
            let speed = self.speed + force * per_newton;
            let slowing = FRICTION * per_newton;
            let speed = speed - speed.clamp(-slowing, slowing);
            let free = place + speed * seconds;
            place = free.clamp(*room.start(), *room.end());
            self.speed = if place == free { speed } else { 0.0 };
            if self.speed == 0.0 && effort.abs() < 1e-3 {
                break;
            }
        }
        place
    }
}
