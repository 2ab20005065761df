//! A crank that turns half a turn over its axis's travel, and the part that its yoke moves.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use croupier_controller::dimensions::{Axis, LIFTER, LIFTER_DWELL, LIFTER_DWELL_FILLET};

/// Where the part stands. Past a dead centre it comes back.
pub(crate) fn part_at(axis: &Axis, position: f32) -> f32 {
    axis.travel / 2.0 * (1.0 - (PI * position / axis.travel).cos())
}

/// The positions around the dead centre `centre` at which the part is within `reach` of it.
pub(crate) fn around(axis: &Axis, centre: f32, reach: f32) -> RangeInclusive<f32> {
    let half = axis.travel / PI * (1.0 - 2.0 * reach / axis.travel).clamp(-1.0, 1.0).acos();
    centre - half..=centre + half
}

/// Where the lifter's yoke stands with its crank's pin at `pin`. The slot is straight but for an
/// arc in its middle, which follows the pin near the top and has a fillet at each end.
pub(crate) fn lifter_yoke_at(pin: f32) -> f32 {
    let (crank, fillet) = (LIFTER.travel / 2.0, LIFTER_DWELL_FILLET);
    let sideways = (pin * (LIFTER.travel - pin)).max(0.0).sqrt();
    let straight_from = (LIFTER_DWELL * (2.0 * (crank + fillet) - LIFTER_DWELL)).sqrt();
    let rise = if sideways < straight_from * crank / (crank + fillet) {
        LIFTER_DWELL - crank + (pin - crank).abs()
    } else {
        let into_fillet = (straight_from - sideways).max(0.0);
        fillet - (fillet.powi(2) - into_fillet.powi(2)).sqrt()
    };
    pin - rise
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lifters_yoke_follows_its_pin_and_eases_into_its_dwell() {
        let below_top = |mm: f32| LIFTER.travel - lifter_yoke_at(LIFTER.travel - mm);
        assert!((below_top(0.0) - LIFTER_DWELL).abs() < 1e-3);
        assert!((below_top(LIFTER_DWELL / 3.0) - LIFTER_DWELL).abs() < 1e-3);
        assert!((below_top(2.0 * LIFTER_DWELL) - 2.0 * LIFTER_DWELL).abs() < 1e-3);
        // At a corner, the whole change of slope would come in one step.
        let step = LIFTER_DWELL / 50.0;
        let yoke = |steps: u8| below_top(f32::from(steps) * step);
        for steps in 1..100 {
            let bend = (yoke(steps + 1) - 2.0 * yoke(steps) + yoke(steps - 1)) / step;
            assert!(bend.abs() < 0.1, "{bend} after {steps} steps");
        }
    }
}
