"""What the geometry takes up, against what the errors need."""

import math
from dataclasses import dataclass

from cad import layout as at
from cad import lifter, magazine
from cad.bought import SWITCH_PRESS
from cad.machine import Machine
from cad.shapes import PRESSURE_ANGLE, about
from cad.size import CRANKED

from .errors import PULSE_STEP_US, Errors

NOZZLE = 0.4
THREAD, THREAD_ROOT = 3.0, 2.3
"""The diameters of an M3 screw."""
WIRE_COILS = 11.0
"""The length of the spring when it is squeezed solid."""
SUPPORT = 0.3
"""The least of a foot that must stand on the blade."""


@dataclass(frozen=True)
class Row:
    name: str
    needed: float
    available: float

    @property
    def margin(self) -> float:
        return self.available / self.needed if self.needed > 0 else 0.0


def play(machine: Machine, width: float) -> tuple[float, float]:
    """Of a flange to each side in a groove: the least, thick and bowed, and the most, thin and flat."""
    size = machine.size
    gap = width - size.carrier_flange
    return (gap - size.print_error - size.carrier_bow) / 2, (gap + size.print_error) / 2


def sensors(machine: Machine) -> list[Row]:
    size, errors = machine.size, Errors(machine)
    rows = [
        Row(f"{axis}: arrives at its sensor (°)", errors.degrees(axis), errors.window_degrees(axis)) for axis in CRANKED
    ]
    leaves = size.shuttle_travel / 2 - size.lit_for("shuttle") - errors.switching
    centre = math.asin(max(-1, min(1, 2 * leaves / size.shuttle_travel))) / math.pi * size.shuttle_travel
    window = size.magazine_sensor_window - size.tolerance_sensor_edge - size.print_error / 2
    per_us = math.radians(1 / size.servo("magazine", "us_per_degree")) * size.magazine_pinion_radius
    step = size.magazine_search_step + (PULSE_STEP_US + size.servo("magazine", "dead_band_us")) * per_us
    off = errors.position("magazine") + size.print_error
    return [
        *rows,
        Row("shuttle: leaves its sensor at the centre (°)", errors.degrees("shuttle"), size.degrees("shuttle", centre)),
        Row(
            "lifter: holds its carrier high enough to be taken aside (°)",
            errors.degrees("lifter"),
            errors.degrees_short("lifter", size.lifter_dwell + captures(machine)["lifter"]),
        ),
        Row(
            "lifter: its sensors see past the dwell (mm)", errors.switching, size.lit_for("lifter") - size.lifter_dwell
        ),
        Row("magazine: its search reaches the index (mm)", off, size.magazine_search_reach + window),
        Row("magazine: a step of the search cannot skip the index (mm)", step, 2 * window),
    ]


def captures(machine: Machine) -> dict[str, float]:
    """What the geometry takes up. The simulator must not be told of more."""
    size, layout = machine.size, machine.layout
    return {
        "lifter": layout.raised - layout.throat_z - Errors(machine).total("height of the raised blade"),
        "magazine": (size.magazine_pitch - size.magazine_fin_tip - at.PILOT_TIP) / 2,
        "shuttle": play(machine, size.deck_throat)[0] + play(machine, size.shuttle_groove_width)[0],
    }


def pilot(machine: Machine) -> list[Row]:
    size, errors = machine.size, Errors(machine)
    index = errors.total("magazine, on its index")
    travel = min(size.spring_fitted_length - WIRE_COILS, at.RACK_SLIDE)
    # The servo, and so the rack, may be off the other way by all the slack in the gears.
    slack = errors.rack_backlash + size.gear_backlash
    slope = math.tan(math.radians(at.COMB_DEGREES))
    lead = size.lifter_gap - at.CASSETTE_FLOOR - size.lifter_pilot_gap - (at.BLADE - at.PILOT_TIP) / 2
    left_over = max(
        0, (size.magazine_pitch - size.magazine_fin_tip - at.BLADE) / 2 - size.tolerance_running_play - lead * slope
    )
    return [
        Row("The spring lets the magazine move to the pilot", index + slack, travel),
        Row("The lowered pilot clears the comb", errors.accepted("lifter"), size.lifter_pilot_gap),
        Row("The lowered blade clears the tray", errors.accepted("lifter"), size.lifter_gap + at.TRAY_Z[0]),
        Row("The blade enters a pocket", errors.total("pocket to blade") + left_over, -at.POCKET[0] - at.BLADE / 2),
    ]


def passage(machine: Machine) -> list[Row]:
    size, layout, errors = machine.size, machine.layout, Errors(machine)
    pocket, throat, groove = (
        play(machine, width) for width in (size.magazine_pocket_width, size.deck_throat, size.shuttle_groove_width)
    )
    to_deck, shuttle = errors.total("pocket to deck"), errors.total("deck to shuttle")
    along, height = errors.total("height, and along a card"), errors.total("height of the raised blade")
    on_blade = min(-at.LAND[0], at.LAND[1]) + at.BLADE / 2 - SUPPORT
    # A carrier that leans in the shuttle puts its foot further aside, below the throat.
    lean = throat[1] + 2 * groove[1] * (layout.throat_z - layout.lip_z[0]) / size.carrier_height / 2
    leg = at.LEG_TIP
    walls = min(at.LAND[0] - at.POCKET[0], at.POCKET[1] - at.LAND[1]) + at.WALL_CHAMFER
    back = size.carrier_thickness / 2
    beside = size.magazine_pitch - size.carrier_lip - 0.05
    between = layout.slots[1] - layout.slots[0] - size.carrier_lip - back
    # How high on its ramp a carrier's leg is, when its foot first meets the blade.
    aside = on_blade + SUPPORT - size.deck_throat / 2 - max(abs(tip - layout.groove_y) for tip in leg)
    slope = math.tan(math.radians(at.RAMP_DEGREES))
    on_ramp = min(size.deck_ramp_depth, aside * slope) + at.BLADE_BEVEL * slope
    forwards = play(machine, -2 * at.NECK[0])[1]
    return [
        Row(
            "A resting carrier stands on the blade",
            errors.total("pocket to blade"),
            on_blade - at.SEAT_PLAY - size.carrier_bow,
        ),
        Row("The blade passes the lip of the carrier behind", errors.total("pocket to blade"), beside - at.BLADE / 2),
        Row("It rises into the deck's funnel", to_deck, at.FUNNEL_MOUTH / 2 - 0.3 - pocket[1]),
        Row("It is in its pocket and the deck at once", to_deck, pocket[0] + throat[0]),
        Row("It rises into the shuttle", shuttle, size.shuttle_groove_width / 2 + 1.2 - 0.3 - throat[1]),
        Row("It is in its pocket and the shuttle at once", errors.total("pocket to shuttle"), pocket[0] + groove[0]),
        Row("It is in the deck and the shuttle at once", shuttle, min(throat[0] + groove[0], size.shuttle_capture)),
        Row(
            "Its lip passes the foot of the held carrier",
            shuttle,
            between - groove[1] - throat[1] + back - at.LAND[1] + 0.6,
        ),
        Row(
            "Its top passes the lip of the held carrier",
            size.carrier_bow + size.print_error,
            between - forwards - groove[1] + 0.7,
        ),
        Row(
            "The held carrier's lip clears the shutter",
            shuttle,
            -at.SHUTTER_Y[1] - layout.slots[1] - size.carrier_lip - forwards + at.SLOT_INSET,
        ),
        Row("Taken aside, it climbs the ramp from a low blade", height, layout.raised - layout.throat_z),
        # With both legs against one wall, the twist at its foot adds to that at its top.
        Row(
            "Pushed aside, a twisted carrier is free in the neck",
            2 * size.carrier_bow,
            at.NECK[1] - at.NECK[0] - size.carrier_flange - size.print_error,
        ),
        Row("Brought back, it comes down onto a high blade", height, layout.throat_z + on_ramp - layout.raised),
        Row("Brought back, it stands on the blade", errors.total("blade to shuttle"), on_blade - groove[1]),
        Row("Its legs find the pocket's grooves", to_deck, min(leg[0] - at.MOUTH[0], at.MOUTH[1] - leg[1]) - lean),
        Row("Its foot passes the pocket's walls", to_deck, walls - lean),
        Row("Its foot passes the lip of the carrier behind", to_deck, beside + 0.6 - at.LAND[1] - lean),
        Row(
            "Its lip passes the top of the carrier in front",
            2 * size.carrier_bow + size.print_error + 2 * at.KEY_PLAY,
            size.magazine_pitch - size.carrier_lip - back + at.CREST - 2 * pocket[1],
        ),
        Row("Its legs find the ends of the deck's slot", along, at.GATE_END_PLAY + 2 + 1.2 - at.END_PLAY),
        Row("Its lip passes the deck's ledges", along, at.LEDGE_X - at.LIP_X - at.END_PLAY),
        Row("Its legs find the ends of the pocket", along, at.END_PLAY + 1 + 1.2 - at.GATE_END_PLAY),
        Row("Resting carriers pass under the deck", along, size.shuttle_headroom),
        Row(
            "The closed shutter covers the window",
            errors.accepted("shutter") + 2 * size.tolerance_sheet_hole,
            size.window_overlap,
        ),
    ]


def fits(machine: Machine) -> list[Row]:
    size, layout, errors = machine.size, machine.layout, Errors(machine)
    error, flank = size.print_error, 2 * math.tan(PRESSURE_ANGLE)
    rack_error = 2 * size.tolerance_sheet_hole + 2 * error
    pocket = about(layout.groove_y, size.magazine_pocket_width)
    leaning = play(machine, size.magazine_pocket_width)[1]
    return [
        Row("A sliding fit", error, size.print_clearance),
        Row("Gear teeth do not bind", error + flank * size.tolerance_running_play, size.gear_backlash),
        Row("The rack's teeth do not bind", flank * rack_error / 2 + error, size.gear_backlash + errors.rack_backlash),
        Row("The rack's teeth stay in mesh", rack_error, size.gear_module * 1.5 - at.RACK_GAP),
        Row("A screw cuts a thread in its pilot hole", error, THREAD - size.print_pilot_hole),
        Row("A screw's core enters its pilot hole", error, size.print_pilot_hole - THREAD_ROOT),
        Row("A screw passes its hole", error, size.print_screw_hole - THREAD),
        Row("A screw's head has a seat", error, (5.5 - size.print_screw_hole) / 2 - 0.6),
        Row(
            "The lowered lifter clears its frame's foot",
            2 * error + 2 * size.tolerance_running_play,
            lifter.seat_z(layout)[0] - size.lifter_dwell - at.FLOOR - at.FRAME_FOOT,
        ),
        Row("A fin's tip is wider than the nozzle", NOZZLE, size.magazine_fin_tip),
        Row(
            "A vane passes through its switch", 2 * error + 2 * size.tolerance_running_play, (at.FORK_GAP - at.VANE) / 2
        ),
        Row(
            "A bowed carrier is free in its pocket",
            error + size.carrier_bow,
            pocket[1] - pocket[0] - size.carrier_flange,
        ),
        Row("A lip covers its pocket", error, size.carrier_lip + at.POCKET[0] - at.WALL_CHAMFER - leaning),
        Row("A card fits its carrier's length", 2 * error, 2 * at.CHEEK_X[0] - size.card_length),
        Row(
            "A bridge card reaches past the pip that is read",
            error,
            size.card_bridge_width - (size.card_poker_width + size.card_pip) / 2,
        ),
        Row("A cover switch is pressed past its click", error + size.tolerance_sheet_hole, SWITCH_PRESS),
        Row("The magazine goes past its last index", errors.accepted("magazine"), size.stop_overtravel),
        Row(
            "The magazine goes past the blank's even half",
            size.magazine_pitch / 2 + size.tolerance_sensor_edge + 2 * error,
            size.stop_magazine_overtravel,
        ),
        Row(
            "The rods stay in their holders",
            3,
            magazine.MIDDLE + magazine.ROD_LENGTH / 2 - at.BUSHINGS_Y[1] - size.magazine_travel - size.stop_overtravel,
        ),
    ]
