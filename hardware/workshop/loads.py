"""Forces, speeds, settling and pulses, for the least kind servo under the heaviest load."""

import math
from itertools import accumulate

import numpy as np

from cad import drives, hatch
from cad import layout as at
from cad.gate import tail_z
from cad.machine import Machine
from cad.shapes import PRESSURE_ANGLE, Vector, vector
from cad.size import AXES, CRANKED, Size

from .errors import Errors
from .files import read_sliced
from .margins import Row, play

GRAVITY = 9.81
STEEL, FIBREBOARD = 7.9e-3, 0.85e-3
"""Grams per cubic millimetre."""
MAGNET_REACH = 1.5
"""At this gap, in mm, the magnet is assumed to keep an eighth of its pull."""
STRONGEST_MAGNET = 1.6
"""Times the weakest."""
ROLLING = 0.02
FRAME = 0.02
EFFICIENCY = 0.85
CARD_GRAMS = 2.5
"""With its tape and its nut."""
BUSHING_NEWTONS = 0.25
"""The drag of one bushing's seals: an assumption."""
IDLE_SHARE = 0.04
"""Of its stall torque, that the gears of a servo without power hold: an assumption."""
PLA_STRESS = 25.0
"""In MPa, half the strength of printed PLA."""
CALIBRATION_LOOK = 10.0
"""How far `calibrate` takes the magazine past the blank."""


class Loads:
    """In newtons, kilograms, metres and seconds."""

    def __init__(self, machine: Machine) -> None:
        self.machine, self.size, self.errors = machine, machine.size, Errors(machine)
        size, parts = machine.size, machine.parts
        grams = {
            name: part.solid.volume() * (FIBREBOARD if part.kind == "sheet" else STEEL) for name, part in parts.items()
        }
        grams |= {name: part.grams for name, part in read_sliced(machine).items()}
        self.carrier = (grams["carrier"] + CARD_GRAMS) / 1000
        self.mass = {axis: sum(grams[n] for n, part in parts.items() if part.motion == axis) / 1000 for axis in AXES}
        cassettes = machine.copies("cassette") * grams["cassette"] / 1000
        self.mass["magazine"] += cassettes + machine.copies("carrier") * self.carrier
        self.mass["lifter"] += self.carrier
        self.mass["shuttle"] += 2 * self.carrier
        squeeze = size.spring_free_length - size.spring_fitted_length
        self.least_preload = size.spring_newtons_per_mm * squeeze * (1 - size.tolerance_spring_force)
        off = self.errors.total("magazine, on its index")
        self.most_spring = size.spring_newtons_per_mm * (squeeze + off) * (1 + size.tolerance_spring_force)
        self.rolling = 4 * BUSHING_NEWTONS + 0.01 * GRAVITY * self.mass["magazine"]

    def slope(self, degrees: float, friction: float) -> float:
        return math.tan(min(1.5, math.radians(degrees) + math.atan(friction)))

    def locking(self) -> float:
        """Of the force that lifts a carrier on the deck's ramp, the share that friction in the shuttle takes back."""
        size, layout, dry = self.size, self.machine.layout, self.size.tolerance_most_friction
        # The groove pushes a little above the ramp, so the carrier leans on the neck as well.
        pushed = tail_z(layout)[0] + 2
        span = layout.neck_z - pushed
        neck, wall = (play(self.machine, width)[1] for width in (2 * at.NECK[1], size.shuttle_groove_width))
        lean, on_neck = math.degrees((neck + wall) / span), (pushed - layout.throat_z) / span
        return self.slope(at.RAMP_DEGREES, dry) * ((1 + on_neck) * self.slope(lean, dry) + on_neck * dry)

    def climbing(self, magnet: float) -> float:
        """What pushes a clinging carrier up the ramp, against that pull."""
        size = self.size
        down = self.carrier * GRAVITY + size.tolerance_cling_newtons + magnet
        return down * self.slope(at.RAMP_DEGREES, size.tolerance_most_friction) / max(0.01, 1 - self.locking())

    def blade_motion(self) -> tuple[Vector, Vector, Vector]:
        """Heights in mm, with speeds and downward accelerations. Each new pulse takes a servo to its no-load speed."""
        size = self.size
        positions, step = np.linspace(0, size.lifter_travel, 1001, retstep=True)
        heights = vector([self.machine.stands_at("lifter", position) for position in positions])
        seconds = size.degrees("lifter", float(step)) / size.no_load_speed("lifter")
        speeds = np.gradient(heights / 1000, seconds)
        return heights, speeds, -np.gradient(speeds, seconds)

    def holding(self, acceleration: float) -> float:
        """What the magnet must pull, for a clinging carrier to follow the blade."""
        return self.size.tolerance_cling_newtons + self.carrier * max(0, acceleration - GRAVITY)

    def throw(self) -> float:
        """How far, in mm, a clinging carrier flies on above the ramp, with the shuttle's servo at its no-load speed."""
        size = self.size
        turning = math.radians(size.no_load_speed("shuttle"))
        rising = turning * self.radius("shuttle") * math.pi / 2 * self.slope(at.RAMP_DEGREES, 0)
        return 1000 * rising**2 / 2 / (GRAVITY + size.tolerance_cling_newtons / self.carrier)

    def highest_foot(self) -> float:
        """In mm, of a carrier that is thrown off the ramp of a deck that stands high."""
        return self.machine.layout.ledge_z + self.errors.total("height of the raised blade") + self.throw()

    def knock(self) -> tuple[float, float]:
        """The speed that a carrier loses where it strikes the mouth of its pocket, and what the magnet can make up."""
        size, dry = self.size, self.size.tolerance_most_friction
        heights, speeds, accelerations = self.blade_motion()
        mouth = np.abs(heights - self.machine.layout.lip_z[1] - size.lifter_gap).argmin()
        # Along a card all its mass has to move aside. Across, it swings, and the foot's chamfer moves a quarter.
        ways = (
            (math.degrees(math.atan(1 / taper)), share) for taper, share in ((at.END_TAPER, 1), (at.FOOT_TAPER, 0.25))
        )
        loss = max(share * self.slope(degrees, 0) * self.slope(degrees, dry) for degrees, share in ways)
        # The magnet's work, out to the gap at which it only just holds.
        magnet, held = size.tolerance_magnet_newtons, self.holding(accelerations[mouth])
        reaches = max(1, magnet / held) ** (1 / 3)
        work = (magnet / 2 * (1 - reaches**-2) - held * (reaches - 1)) * MAGNET_REACH / 1000
        return speeds[mouth] * loss / (1 + loss), math.sqrt(2 * work / self.carrier)

    def steady(self, axis: str) -> float:
        """What resists the part all the way."""
        size, weight = self.size, self.mass[axis] * GRAVITY
        dry, cling = size.tolerance_most_friction, size.tolerance_cling_newtons
        # The spring presses the pilot against both the comb and its guide.
        pilot = (size.tolerance_greased_friction + ROLLING) * self.most_spring
        magnet = STRONGEST_MAGNET * size.tolerance_magnet_newtons
        return {
            "magazine": self.rolling,
            "lifter": weight + pilot + cling + 2 * BUSHING_NEWTONS,
            "shuttle": dry * (weight + magnet) + 2 * self.climbing(0) + 2 * BUSHING_NEWTONS,
            "shutter": 3 * dry * weight,
        }[axis]

    def stall(self, axis: str) -> float:
        return self.size.servo(axis, "stall_kg_cm") * GRAVITY / 100

    def radius(self, axis: str) -> float:
        return self.size.of(axis, "pinion_radius") / 1000

    def free_speed(self, axis: str) -> float:
        """In degrees a second, slowed in proportion to the mean load."""
        load = self.steady(axis) * self.radius(axis) / EFFICIENCY / self.stall(axis)
        return max(1, self.size.no_load_speed(axis) * (1 - load))

    def acceleration(self, axis: str) -> float:
        """A crank's is greatest at its dead centres. The magazine's servo starts and stops with each frame."""
        speed, travel = self.size.of(axis, "speed_limit") / 1000, self.size.of(axis, "travel") / 1000
        return travel / 2 * (math.pi * speed / travel) ** 2 if axis in CRANKED else speed / FRAME

    def torque(self, axis: str) -> float:
        inertia = self.mass[axis] * self.acceleration(axis)
        if axis not in CRANKED:
            # The spring passes on no more than its own force.
            spring = self.most_spring + self.size.spring_newtons_per_mm * at.RACK_SLIDE
            return min(self.steady(axis) + inertia, spring) * self.radius(axis) / EFFICIENCY
        return (self.steady(axis) + inertia / 2) * self.radius(axis) * math.pi / 2 / EFFICIENCY

    def settling(self, axis: str) -> float:
        """In ms, from a crank's last change of pulse until the sensor is sure to be active."""
        size = self.size
        speed, band, stroke = self.free_speed(axis), size.servo(axis, "full_torque_degrees"), size.of(axis, "travel")
        frames, behind = len(ramp(size, axis, stroke)), 0.0
        allowed = max(0.01, self.errors.window_degrees(axis) - self.errors.degrees(axis))
        ms = 0
        while ms < frames * 20 or (behind > allowed and ms < 5000):
            behind += size.degrees(axis, stroke) / frames * (ms % 20 == 0 and ms < frames * 20)
            behind -= speed / 1000 * min(1, behind / band)
            ms += 1
        # A new pulse may wait a whole frame for its turn.
        return ms - (frames - 1) * 20 + 1000 * FRAME


def forces(machine: Machine) -> list[Row]:
    size, loads = machine.size, Loads(machine)
    rows = [
        Row(f"{axis}: torque, against half of stall (N m)", loads.torque(axis), loads.stall(axis) / 2) for axis in AXES
    ]
    for axis in AXES:
        radius = size.of(axis, "servo_teeth") * size.gear_module / 2000 if axis in CRANKED else loads.radius(axis)
        # Lewis's formula, with the form factor of twelve teeth at 25 degrees.
        tooth = PLA_STRESS * (drives.TEETH[1] - drives.TEETH[0]) * size.gear_module * 0.277
        rows.append(Row(f"{axis}: a tooth holds a stalled servo (N)", loads.stall(axis) / radius, tooth))
    greased = size.tolerance_greased_friction
    rack = loads.rolling * (1 + greased * math.tan(PRESSURE_ANGLE)) + size.tolerance_most_friction * 0.3
    wedge = (loads.most_spring + loads.rolling) * loads.slope(at.COMB_DEGREES, greased)
    crank_degrees = loads.errors.degrees("lifter") * size.lifter_servo_teeth / size.lifter_crank_teeth
    lever = loads.radius("lifter") * math.pi / 2
    sinking = loads.mass["lifter"] * GRAVITY * lever * math.sin(math.radians(crank_degrees))
    at_comb = math.sin(math.acos(max(-1, 1 - 2 * (size.lifter_pilot_gap + 4) / size.lifter_travel)))
    shutting = loads.least_preload * math.tan(math.atan(hatch.CAM_SLOPE) - math.atan(greased))
    gap = loads.highest_foot() - machine.layout.raised
    from_ledge = loads.carrier * GRAVITY + size.tolerance_magnet_newtons / (1 + max(0, gap) / MAGNET_REACH) ** 3
    prising = loads.climbing(STRONGEST_MAGNET * size.tolerance_magnet_newtons) + loads.steady("shuttle")
    return [
        *rows,
        Row("A carrier does not lock on the ramp (share of its lift lost to friction)", loads.locking(), 1),
        Row(
            "The ramp takes a carrier off the magnet, for an instant, against stall (N m)",
            prising * loads.radius("shuttle") * math.pi / 2 / EFFICIENCY,
            loads.stall("shuttle"),
        ),
        Row("The magnet keeps a carrier that strikes its pocket's mouth (m/s)", *loads.knock()),
        Row("A clinging carrier comes down from its ledge (N)", size.tolerance_cling_newtons, from_ledge),
        Row(
            "The magnet pulls a clinging carrier down, as the blade leaves its dwell (N)",
            loads.holding(loads.blade_motion()[2].max()),
            size.tolerance_magnet_newtons,
        ),
        Row("The spring moves the magazine without yielding (N)", rack, loads.least_preload),
        Row(
            "The pilot draws the magazine in, for an instant, against stall (N m)",
            (wedge + loads.steady("lifter")) * lever * at_comb / EFFICIENCY,
            loads.stall("lifter"),
        ),
        Row(
            "The raised lifter stays up without power (mN m)", 1000 * sinking, 1000 * IDLE_SHARE * loads.stall("lifter")
        ),
        Row("The flap shuts against its switch's lever (N)", 0.5, shutting),
    ]


def speeds(machine: Machine) -> list[Row]:
    size, loads = machine.size, Loads(machine)
    rows = [
        Row(f"{axis}: speed (°/s)", size.degrees(axis, size.of(axis, "speed_limit")), loads.free_speed(axis))
        for axis in AXES
    ]
    return rows + [Row(f"{axis}: settling (ms)", loads.settling(axis), size.of(axis, "settle_ms")) for axis in CRANKED]


def pulses(machine: Machine) -> list[Row]:
    size, rows = machine.size, []
    for axis in AXES:
        per_degree = size.servo(axis, "us_per_degree")
        beyond = 2 * size.of(axis, "sensor_window") if axis in CRANKED else CALIBRATION_LOOK
        reach = size.degrees(axis, size.of(axis, "travel") / 2 + beyond) * (1 + size.tolerance_servo_gain)
        available = min(size.servo(axis, "least_range_degrees") / 2, 1000 / per_degree)
        rows.append(
            Row(f"{axis}: range from the centre (°)", reach + size.tolerance_servo_offset_us / per_degree, available)
        )
    first = (size.tolerance_servo_offset_us + 1500 * size.tolerance_pca9685_clock) / size.servo(
        "magazine", "us_per_degree"
    )
    to_stop = size.degrees("magazine", size.magazine_travel / 2 + size.stop_overtravel)
    return [*rows, Row("magazine: a first pulse misses the hard stop (°)", first, to_stop)]


def ramp(size: Size, axis: str, distance: float) -> list[float]:
    """The share of a move that the controller has asked for in each frame."""
    at_full_speed = math.floor(distance / size.of(axis, "speed_limit") / FRAME) + 1
    easing = 0 if axis in CRANKED else min(int(size.magazine_easing_frames), 2 * (at_full_speed - 1))
    frames = max(at_full_speed, easing + 1) + easing
    asked = list(accumulate(min(frame + 1, frames - frame, easing + 1) for frame in range(frames)))
    return [steps / asked[-1] for steps in asked]


def move_seconds(size: Size, axis: str, distance: float) -> float:
    return (len(ramp(size, axis, distance)) - 1) * FRAME + size.of(axis, "settle_ms") / 1000


def visit_seconds(size: Size, stops: int = 2) -> dict[str, float]:
    there = move_seconds(size, "magazine", stops * size.magazine_pitch) + 2 * move_seconds(
        size, "lifter", size.lifter_travel
    )
    # About every other move arrives so fast that the controller waits to see it rest.
    there += (size.magazine_rest_ms - size.magazine_settle_ms) / 2000
    take = there + 2 * move_seconds(size, "shuttle", size.shuttle_travel / 2)
    return {
        "take, put or clear": take,
        "exchange": take + move_seconds(size, "shuttle", size.shuttle_travel),
        "show, without the reading and the pause": there + 2 * move_seconds(size, "shutter", size.shutter_travel),
    }
