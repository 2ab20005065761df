//! What differs from one built machine to the next.

use croupier_controller::Servo;
use croupier_controller::dimensions::{
    MAGAZINE_LOADED_GRAMS, POCKETS, PRINT_ERROR, TOLERANCE_CLING_NEWTONS, TOLERANCE_MAGNET_NEWTONS,
    TOLERANCE_PCA9685_CLOCK, TOLERANCE_RUNNING_PLAY, TOLERANCE_SENSOR_EDGE, TOLERANCE_SERVO_GAIN,
    TOLERANCE_SERVO_OFFSET_US, TOLERANCE_SPRING_FORCE,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::servo::{nominal_range_degrees, unloaded_speed};

/// The TCS34725, the TCS34727 and a clone.
const COLOUR_IDS: [u8; 3] = [0x44, 0x4D, 0x10];
/// The hardware's budgets hold every loaded servo to this much more than the speed limit.
const LEAST_SPEED_MARGIN: f32 = 1.2;

/// Where the servo pulses come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pulses {
    /// A PCA9685 on the I2C bus, as on a Pi.
    #[default]
    Pca9685,
    /// Crystal-timed PWM pins, as on a Pico.
    Direct,
}

/// How one servo departs from the nominal one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ServoError {
    /// The servo is half way at a pulse of 1500 µs plus this.
    pub offset_us: f32,
    /// It turns this share further than nominal: 0.05 is 5%.
    pub gain: f32,
}

/// One particular machine. The default has no errors at all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Build {
    pub pulses: Pulses,
    pub pca9685_clock_hz: u32,
    /// Indexed by `servo as usize`.
    pub servos: [ServoError; 4],
    /// The colour sensor hands over each result one integration late.
    pub colour_lags: bool,
}

impl Default for Build {
    fn default() -> Self {
        Self {
            pulses: Pulses::default(),
            pca9685_clock_hz: 25_000_000,
            servos: [ServoError::default(); 4],
            colour_lags: false,
        }
    }
}

/// What calibration cannot take out of one axis. The default has no errors at all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AxisError {
    /// The share of its datasheet speed that the servo loses under its load.
    pub slowness: f32,
    /// The degrees by which the servo's range falls short of the nominal one.
    pub lost_range_degrees: f32,
    /// The part lags this far behind, in the direction from which it came.
    pub backlash_degrees: f32,
    /// The height of a wave in the servo's response, and its phase in radians.
    pub wave_degrees: f32,
    pub wave_phase: f32,
    /// One standard deviation of where a move ends. Each move has a fresh draw.
    pub scatter_degrees: f32,
    /// How much further from its stop the sensor at the start, and the one at the end, still
    /// answer: millimetres on the part itself. The magazine has the first alone.
    pub sensor_reach: [f32; 2],
}

/// A [`Build`], and all else that differs between machines.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variation {
    pub build: Build,
    /// What the colour sensor's ID register holds.
    pub colour_id: u8,
    /// Indexed by `servo as usize`.
    pub axes: [AxisError; 4],
    /// How far each stop's index notch is from its place, in millimetres.
    pub notch_errors: [f32; POCKETS as usize + 1],
    /// The most that holds a carrier back in the gate. Each descent has a fresh draw up to this.
    pub cling_newtons: f32,
    /// The lifter's pull on a carrier. Its weight, which helps, is left out.
    pub magnet_newtons: f32,
    /// With its cards. At 0 it never swings on its spring.
    pub magazine_grams: f32,
    /// The share by which that spring is stronger than nominal.
    pub spring_error: f32,
    /// Of the draws that are made while the machine runs.
    pub seed: u64,
}

impl From<Build> for Variation {
    fn from(build: Build) -> Self {
        Self {
            build,
            colour_id: COLOUR_IDS[0],
            axes: Default::default(),
            notch_errors: Default::default(),
            cling_newtons: 0.0,
            magnet_newtons: TOLERANCE_MAGNET_NEWTONS,
            magazine_grams: 0.0,
            spring_error: 0.0,
            seed: 0,
        }
    }
}

impl Variation {
    /// One machine from all the tolerances of `hardware/dimensions.toml`, on either wiring.
    ///
    /// Each error is uniform over its tolerance, which is less kind than a bell curve. Scatter,
    /// backlash, cling, the magnet and the magazine's load are always at their worst.
    pub fn draw(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let pulses = [Pulses::Pca9685, Pulses::Direct][rng.random_range(0..2)];
        let colour_id = COLOUR_IDS[rng.random_range(0..COLOUR_IDS.len())];
        let (colour_lags, seed) = (rng.random(), rng.random());
        let mut within = |most: f32| most * rng.random_range(-1.0..=1.0_f32);
        let build = Build {
            pulses,
            pca9685_clock_hz: (25e6 * (1.0 + within(TOLERANCE_PCA9685_CLOCK))) as u32,
            servos: Servo::ALL.map(|_| ServoError {
                offset_us: within(TOLERANCE_SERVO_OFFSET_US),
                gain: within(TOLERANCE_SERVO_GAIN),
            }),
            colour_lags,
        };
        let axes = Servo::ALL.map(|servo| {
            let (axis, linkage) = (servo.axis(), servo.linkage());
            let slowest = LEAST_SPEED_MARGIN * axis.speed_limit / unloaded_speed(axis);
            let lost_range = nominal_range_degrees(axis) - linkage.least_range_degrees;
            AxisError {
                slowness: within(1.0 - slowest).abs(),
                lost_range_degrees: within(lost_range).abs(),
                backlash_degrees: linkage.backlash_degrees,
                wave_degrees: within(linkage.linearity_degrees),
                wave_phase: within(std::f32::consts::PI),
                scatter_degrees: linkage.scatter_degrees,
                sensor_reach: [(); 2].map(|()| {
                    within(TOLERANCE_SENSOR_EDGE)
                        + within(PRINT_ERROR)
                        + within(TOLERANCE_RUNNING_PLAY)
                }),
            }
        });
        Self {
            build,
            colour_id,
            axes,
            notch_errors: std::array::from_fn(|_| within(PRINT_ERROR)),
            cling_newtons: TOLERANCE_CLING_NEWTONS,
            magnet_newtons: TOLERANCE_MAGNET_NEWTONS,
            magazine_grams: MAGAZINE_LOADED_GRAMS,
            spring_error: within(TOLERANCE_SPRING_FORCE),
            seed,
        }
    }
}
