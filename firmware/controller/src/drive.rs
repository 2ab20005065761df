//! Speed-limited moves of one servo at a time, under the interlocks.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;

use crate::dimensions::FRAME_US;
use crate::tally::{Marks, Tally};
use crate::timing::{FRAME_MS, Ramp, stroke_ms};
use crate::{Calibration, Fault, Sensor, Sensors, Servo, Servos};

/// How often the interlocks are read.
pub(crate) const TICK_MS: u32 = FRAME_MS / 2;

/// Where a servo was last sent.
#[derive(Clone, Copy)]
struct Pose {
    counts: i32,
    position: f32,
}

pub(crate) struct Drive<S, P, D> {
    servos: S,
    pins: [P; 11],
    active_high: [bool; 11],
    pub delay: D,
    calibration: Calibration,
    /// Why the pulses that were asked for are not in use.
    pub usable: Result<(), Fault>,
    started: bool,
    /// `None` while a servo has no pulses: it may be anywhere.
    poses: [Option<Pose>; 4],
    /// Kept while the magazine moves.
    pub tally: Option<Tally>,
}

impl<S: Servos, P: InputPin, D: DelayNs> Drive<S, P, D> {
    pub fn new(servos: S, pins: [P; 11], delay: D) -> Self {
        Self {
            servos,
            pins,
            active_high: Sensor::ALL.map(Sensor::active_high),
            delay,
            calibration: Calibration::nominal(),
            usable: Ok(()),
            started: false,
            poses: [None; 4],
            tally: None,
        }
    }

    pub fn calibrate(&mut self, calibration: Calibration) -> Result<(), Fault> {
        calibration.check()?;
        self.usable = calibration.check_usable();
        self.calibration = calibration
            .check_fit()
            .map_or(calibration.directions(), |()| calibration);
        self.release()
    }

    pub fn active(&mut self, sensor: Sensor) -> Result<bool, Fault> {
        let high = self.pins[sensor as usize]
            .is_high()
            .map_err(|_| Fault::Pin)?;
        Ok(high == self.active_high[sensor as usize])
    }

    pub fn sensors(&mut self) -> Result<Sensors, Fault> {
        let readings = Sensor::ALL.map(|sensor| Ok(self.active(sensor)?.then_some(sensor)));
        readings.into_iter().filter_map(Result::transpose).collect()
    }

    pub fn expect(&mut self, sensor: Sensor, active: bool, otherwise: Fault) -> Result<(), Fault> {
        if self.active(sensor)? == active {
            Ok(())
        } else {
            Err(otherwise)
        }
    }

    pub fn check_interlocks(&mut self) -> Result<(), Fault> {
        self.expect(Sensor::StopPressed, false, Fault::Stopped)?;
        self.expect(Sensor::CoverClosed, true, Fault::CoverOpen)
    }

    /// Gets the pulse generator going, with every output still off.
    pub fn start(&mut self) -> Result<(), Fault> {
        if !self.started {
            self.servos.start(&mut self.delay)?;
            self.started = true;
        }
        Ok(())
    }

    pub fn release(&mut self) -> Result<(), Fault> {
        self.started = false;
        self.poses = [None; 4];
        self.tally = None;
        let stopped = self.servos.stop();
        // The pulse under way is allowed to end.
        self.delay.delay_ms(2 * FRAME_MS);
        stopped
    }

    /// Waits, and watches the interlocks meanwhile.
    pub fn wait(&mut self, ms: u32) -> Result<(), Fault> {
        let tick = self.tally.map_or(TICK_MS, |_| Tally::TICK_MS);
        for _ in 0..ms.div_ceil(tick) {
            self.delay.delay_ms(tick);
            self.check_interlocks()?;
            if let Some(tally) = self.tally {
                self.tally = Some(tally.after(self.marks()?));
            }
        }
        Ok(())
    }

    pub fn marks(&mut self) -> Result<Marks, Fault> {
        Ok(Marks {
            index: self.active(Sensor::MagazineIndex)?,
            odd: self.active(Sensor::MagazineOdd)?,
        })
    }

    /// Moves to a position on the axis and lets the servo settle.
    pub fn go(&mut self, servo: Servo, position: f32) -> Result<(), Fault> {
        self.ramp(servo, self.pose_at(servo, position))
    }

    /// Aims a little to one side of `position`, which still counts as where the servo stands. So a
    /// correction does not change the time of the next move.
    pub fn nudge(&mut self, servo: Servo, position: f32, offset: f32) -> Result<(), Fault> {
        self.go(servo, position + offset)?;
        let counts = self.pose_at(servo, position + offset).counts;
        self.poses[servo as usize] = Some(Pose { counts, position });
        Ok(())
    }

    /// Gives a servo the pulse for the position at which it already stands.
    pub fn hold(&mut self, servo: Servo, position: f32) -> Result<(), Fault> {
        self.check_interlocks()?;
        self.start()?;
        self.send(servo, self.pose_at(servo, position))
    }

    pub fn jog(&mut self, servo: Servo, pulse_us: u16) -> Result<(), Fault> {
        Calibration::check_pulse(servo, pulse_us)?;
        let span = self.calibration.span(servo);
        let (start, end, pulse) = (
            f32::from(span.start_us),
            f32::from(span.end_us),
            f32::from(pulse_us),
        );
        let position = (pulse - start) / (end - start) * servo.axis().travel;
        self.ramp(
            servo,
            Pose {
                counts: self.counts(pulse),
                position,
            },
        )
    }

    fn ramp(&mut self, servo: Servo, to: Pose) -> Result<(), Fault> {
        self.check_interlocks()?;
        self.start()?;
        let Some(from) = self.poses[servo as usize] else {
            // A hobby servo cannot tell where it is, so its first move is at its own speed.
            self.send(servo, to)?;
            return self.wait(stroke_ms(servo));
        };
        let ramp = Ramp::new(servo, to.position - from.position);
        for counts in ramp.on_the_way(to.counts - from.counts) {
            self.servos.set(servo, (from.counts + counts) as u16)?;
            self.wait(FRAME_MS)?;
        }
        self.send(servo, to)?;
        self.wait(servo.axis().settle_ms)
    }

    fn send(&mut self, servo: Servo, pose: Pose) -> Result<(), Fault> {
        self.poses[servo as usize] = Some(pose);
        self.servos.set(servo, pose.counts as u16)
    }

    /// The centre and the offset from it are rounded apart, which puts the shuttle's two sides at
    /// exactly the same number of counts from its centre.
    fn pose_at(&self, servo: Servo, position: f32) -> Pose {
        let span = self.calibration.span(servo);
        let (start, end) = (f32::from(span.start_us), f32::from(span.end_us));
        let offset = (end - start) * (position / servo.axis().travel - 0.5);
        Pose {
            counts: self.counts((start + end) / 2.0) + self.counts(offset),
            position,
        }
    }

    fn counts(&self, us: f32) -> i32 {
        let exact = us * f32::from(self.servos.counts_per_frame()) / FRAME_US as f32;
        (exact + 0.5_f32.copysign(exact)) as i32
    }
}
