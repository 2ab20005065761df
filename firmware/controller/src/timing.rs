//! How long the controller takes. It depends on distances alone, never on a direction.

use crate::Servo;
use crate::dimensions::{FRAME_US, MAGAZINE_EASING_FRAMES, MAGAZINE_PITCH, MAGAZINE_REST_MS};

pub(crate) const FRAME_MS: u32 = FRAME_US / 1000;

/// One reading of the colour sensor.
pub const COLOUR_READING_MS: u32 = crate::colour::READING_MS;

/// How a move is spread over frames, to keep within the speed limit.
#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    frames: u32,
    /// The frames in which it gathers speed, and those in which it loses it.
    easing: u32,
}

impl Ramp {
    pub fn new(servo: Servo, distance: f32) -> Self {
        let per_frame = servo.axis().speed_limit * FRAME_MS as f32 / 1000.0;
        let at_full_speed = (distance.abs() / per_frame) as u32 + 1;
        // A crank eases its part by itself.
        let easing = match servo.linkage().crank {
            true => 0,
            false => MAGAZINE_EASING_FRAMES.min(2 * (at_full_speed - 1)),
        };
        let frames = at_full_speed.max(easing + 1) + easing;
        Self { frames, easing }
    }

    /// For each frame but the last, the part of `whole` that is asked for by then. The division
    /// rounds towards zero, so both directions take the same steps.
    pub fn on_the_way(self, whole: i32) -> impl Iterator<Item = i32> {
        let step = move |frame: u32| frame.min(self.frames + 1 - frame).min(self.easing + 1) as i32;
        let all: i32 = (1..=self.frames).map(step).sum();
        (1..self.frames).scan(0, move |done, frame| {
            *done += step(frame);
            Some(whole * *done / all)
        })
    }
}

fn move_ms(servo: Servo, distance: f32) -> u32 {
    (Ramp::new(servo, distance).frames - 1) * FRAME_MS + servo.axis().settle_ms
}

/// A move from one end of an axis to the other.
pub fn stroke_ms(servo: Servo) -> u32 {
    move_ms(servo, servo.axis().travel)
}

/// A move of the magazine over this many stops, if it needs no correction. From two stops on it is
/// a mean: about every other move arrives so fast that the controller waits to see it rest.
pub fn magazine_ms(stops: u8) -> u32 {
    let moving = move_ms(Servo::Magazine, f32::from(stops) * MAGAZINE_PITCH);
    match stops {
        0 => 0,
        1 => moving,
        _ => moving + (MAGAZINE_REST_MS - Servo::Magazine.axis().settle_ms) / 2,
    }
}

/// A take, put or clear, once the magazine is there.
pub fn shuttle_visit_ms() -> u32 {
    2 * stroke_ms(Servo::Lifter) + 2 * move_ms(Servo::Shuttle, Servo::Shuttle.axis().travel / 2.0)
}

/// An exchange, once the magazine is there.
pub fn exchange_visit_ms() -> u32 {
    shuttle_visit_ms() + stroke_ms(Servo::Shuttle)
}

/// A show, without the reading, once the magazine is there.
pub fn show_visit_ms() -> u32 {
    2 * stroke_ms(Servo::Lifter) + 2 * stroke_ms(Servo::Shutter)
}
