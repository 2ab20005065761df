"""How a full magazine swings on its weakest spring, and the budgets that hold that swing."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from cad import layout as at
from cad.machine import Machine
from cad.shapes import Vector

from .loads import FRAME, Loads, ramp
from .margins import Row, captures

STEP = 0.001
SEAT = 2e4
"""The stiffness of the spring's seats and of the ends of the rack's slots, in N/m: an assumption."""
STOPS = (1, 2, 3, 4, 6)
"""Longer moves only add frames at full speed."""
LONGEST = 1.5
"""Seconds for which a swing is followed."""


@dataclass(frozen=True)
class Swing:
    """A column for each move, and a row for each millisecond from its first pulse."""

    off: Vector
    """In mm, past the place where the magazine comes to rest."""
    since_last_pulse: Vector
    """In ms."""

    def most_after(self, ms: float) -> float:
        return float(np.abs(self.off[self.since_last_pulse >= ms]).max(initial=0))

    def ms_until_within(self, mm: float) -> float:
        return float(self.since_last_pulse[np.abs(self.off) > mm].max(initial=1))


def swing(machine: Machine, jumps: bool) -> Swing:
    """The servo's error goes from one limit to the other: along the move, or in a jump at its start."""
    size, loads = machine.size, Loads(machine)
    radius, stall = loads.radius("magazine"), loads.stall("magazine") / loads.radius("magazine")
    band = math.radians(size.servo("magazine", "full_torque_degrees")) * radius
    free_speed = math.radians(size.no_load_speed("magazine")) * radius
    change, pulled = 2 * loads.errors.position("magazine"), loads.errors.total("magazine, on its index")
    moves = list(product(STOPS, (-change, 0, change), (-pulled, 0, pulled)))
    stops, changes, starts = np.transpose(moves)
    ramps = [[0, *ramp(size, "magazine", count * size.magazine_pitch)] for count in stops]
    # The pilot lets the magazine go as the lifter comes down, which then settles. A pulse may wait a frame.
    seconds = np.arange(-size.lifter_settle_ms / 1000, LONGEST, STEP)
    frames = np.maximum(0, np.floor(seconds / FRAME + 1e-6))
    share = np.column_stack([np.take(shares, frames.astype(int), mode="clip") for shares in ramps])
    asked = (share * stops * size.magazine_pitch + changes * (share > 0 if jumps else share)) / 1000
    rack, speed, places = np.zeros(len(moves)), np.zeros(len(moves)), [starts / 1000]
    for row in asked:
        apart = rack - places[-1]
        force = np.clip(apart * SEAT, -loads.least_preload, loads.least_preload)
        force += 1000 * size.spring_newtons_per_mm * apart
        force += SEAT * (apart - np.clip(apart, -at.RACK_SLIDE / 1000, at.RACK_SLIDE / 1000))
        rack = rack + free_speed * (np.clip((row - rack) / band, -1, 1) - force / stall) * STEP
        # Half of the budgeted drag, since less of it damps less.
        speed = speed + (force - loads.rolling / 2 * np.tanh(speed / 0.003)) / loads.mass["magazine"] * STEP
        places.append(places[-1] + speed * STEP)
    last_pulse = (np.array([len(shares) for shares in ramps]) - 2) * FRAME
    return Swing(1000 * (np.array(places[1:]) - asked[-1]), 1000 * (seconds[:, None] - last_pulse))


def distances(machine: Machine) -> list[Row]:
    size, errors, eased = machine.size, Loads(machine).errors, swing(machine, jumps=False)
    # The pilot reaches the comb no sooner than the lifter's ramp does.
    rising = math.radians(errors.degrees_short("lifter", size.lifter_pilot_gap)) * size.lifter_pinion_radius
    looks, enters = size.magazine_settle_ms, size.magazine_settle_ms + 1000 * rising / size.lifter_speed_limit
    return [
        Row(
            "A move does not reach the next index",
            errors.position("magazine") + size.print_error + max(0, eased.off[eased.since_last_pulse > 0].max()),
            size.magazine_pitch - errors.accepted("magazine"),
        ),
        Row(
            "The pilot finds its gap in the comb",
            errors.total("magazine, on its index") + eased.most_after(looks) + eased.most_after(enters),
            min(captures(machine)["magazine"], size.magazine_capture),
        ),
    ]


def times(machine: Machine) -> list[Row]:
    size, loads = machine.size, Loads(machine)
    window = 2 * (size.magazine_sensor_window + size.tolerance_sensor_edge) / 1000
    slowing = max(0.01, loads.least_preload - loads.rolling / 2) / loads.mass["magazine"]
    return [
        Row(
            "magazine: settling (ms)",
            swing(machine, jumps=False).ms_until_within(size.magazine_search_step),
            size.magazine_settle_ms,
        ),
        Row(
            "magazine: a swing that turns on its index is not taken for rest (ms)",
            2000 * math.sqrt(2 * window / slowing),
            size.magazine_rest_ms,
        ),
        Row(
            "magazine: it is seen to rest after its servo's error jumps (ms)",
            swing(machine, jumps=True).ms_until_within(size.tolerance_sensor_edge) + size.magazine_rest_ms,
            size.magazine_settle_ms + size.magazine_longest_swing_ms,
        ),
    ]
