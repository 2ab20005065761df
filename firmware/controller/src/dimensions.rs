//! The figures of `hardware/dimensions.toml`, which explains each. Lengths are millimetres.

/// One servo and what it drives. A position on an axis is in proportion to the servo's angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub travel: f32,
    pub pinion_radius: f32,
    pub speed_limit: f32,
    pub sensor_window: f32,
    pub seconds_per_60_degrees: f32,
    pub dead_band_us: f32,
    pub us_per_degree: f32,
    pub settle_ms: u32,
    pub reversed: bool,
}

impl Axis {
    /// Travel per degree of the servo.
    pub const fn mm_per_degree(&self) -> f32 {
        self.pinion_radius * core::f32::consts::PI / 180.0
    }

    /// Pulse change per millimetre on a nominal servo; negative on a reversed axis.
    pub const fn us_per_mm(&self) -> f32 {
        let rate = self.us_per_degree / self.mm_per_degree();
        if self.reversed { -rate } else { rate }
    }

    /// The pulse that puts a nominal servo at `position`.
    pub const fn nominal_pulse_us(&self, position: f32) -> f32 {
        CENTRE_PULSE_US + (position - self.travel / 2.0) * self.us_per_mm()
    }
}

/// How an axis's part follows its servo, and how far the two may stray. Tolerances are plus or minus.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Linkage {
    /// A crank, with a dead centre at each end and no hard stop. Otherwise a rack.
    pub crank: bool,
    /// Of the servo and its gear together.
    pub backlash_degrees: f32,
    pub linearity_degrees: f32,
    /// One standard deviation of where a move ends.
    pub scatter_degrees: f32,
    pub least_range_degrees: f32,
    pub stall_kg_cm: f32,
    /// The servo pushes in proportion to its error, up to this one.
    pub full_torque_degrees: f32,
}

/// The pulse that puts a nominal servo half way along its axis.
pub const CENTRE_PULSE_US: f32 = 1500.0;

/// The period of the servo pulses.
pub const FRAME_US: u32 = 20_000;

include!(concat!(env!("OUT_DIR"), "/dimensions.rs"));
