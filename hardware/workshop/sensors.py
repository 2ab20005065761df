"""Rays through the CAD: each sensor switches where the controller expects."""

from itertools import product

import numpy as np
from manifold3d import Manifold
from numpy.typing import ArrayLike

from cad.machine import Machine
from cad.shapes import Y, Z, union, vector

from .errors import Errors
from .margins import play
from .report import Report


def clear(solid: Manifold, start: ArrayLike, end: ArrayLike) -> bool:
    return not solid.ray_cast(vector(start), vector(end))


def check_position_sensors(machine: Machine) -> Report:
    size, layout = machine.size, machine.layout
    stops = np.arange(size.magazine_pockets + 1) * size.magazine_pitch
    wanted = {
        "magazine_index": stops,
        "magazine_odd": stops[1::2],
        "lifter_up": [size.lifter_travel],
        "lifter_down": [0],
        "shuttle_seated": [0, size.shuttle_travel],
        "shutter_closed": [0],
        "shutter_open": [size.shutter_travel],
    }
    report = Report(f"{len(wanted)} slotted switches, every 0.2 mm")
    for sensor, centres in wanted.items():
        axis = sensor.split("_")[0]
        window = size.magazine_pitch / 2 if sensor == "magazine_odd" else size.of(axis, "sensor_window")
        beyond = (size.stop_magazine_overtravel, size.stop_overtravel) if axis == "magazine" else (0, 0)
        part, (start, end) = machine.parts["comb" if axis == "magazine" else axis].solid, layout.forks[sensor].light()
        for position in np.arange(0.013 - beyond[0], size.of(axis, "travel") + beyond[1], 0.2):
            moved = layout.drives[axis].travel * machine.stands_at(axis, position)
            expected = np.abs(vector(centres) - position).min() < window
            lit = clear(part, start - moved, end - moved)
            report.require(lit == expected, f"{sensor} is not active exactly within {window} mm of its stops")
    return report


def check_card_sensors(machine: Machine) -> Report:
    """Each beam is cut by a carrier in its place and by nothing else, at 1.5 times the summed errors."""
    size, layout, errors = machine.size, machine.layout, Errors(machine)
    report = Report("two beams, with leaning carriers, beside full pockets")
    pitch, pockets = size.magazine_pitch, int(size.magazine_pockets)
    lean, up = play(machine, size.magazine_pocket_width)[1], 1.5 * errors.total("height, and along a card")
    # At rest a carrier's wedges let it lean back only.
    for stop, sign, height in product((0, 1, 2, pockets), (-1, 1), (-up, up)):
        off, beam = sign * 1.5 * errors.total("magazine, on its index"), layout.beams["pocket"]
        pose = {"magazine": stop * pitch - off}
        beside = [n for n in (stop - 1, stop + 1) if 0 < n <= pockets]
        others = [machine.holder("carrier", (n - stop) * pitch + lean * (n < stop) + off, height) for n in beside]
        fixed = [machine.placed(name, pose) for name in ("tray", "left_beam_post", "right_beam_post", "partition")]
        cassette = machine.cassettes(pose["magazine"], [max(1, stop - 1 + stop % 2)]).translate(Z * height)
        empty = all(clear(solid, *beam) for solid in [*others, *fixed, cassette])
        report.require(empty, "card_in_pocket is cut with no carrier there")
        cut = not clear(machine.holder("carrier", off + lean * (sign > 0), height), *beam)
        report.require(cut, "card_in_pocket misses a carrier")
    lean, beam = play(machine, size.shuttle_groove_width)[1], layout.beams["gate"]
    for side, sign in product((0, 1), (-1, 1)):
        off, travel = sign * 1.5 * errors.total("deck to shuttle"), size.shuttle_travel
        pose = {"shuttle": side * travel, "lifter": size.lifter_travel}
        held = machine.holder("carrier", (1 - 2 * side) * (travel - lean) + off, layout.ledge_z)
        posts = [machine.placed(name, pose) for name in ("left_beam_post", "right_beam_post", "deck", "lifter")]
        beside_beam = union([machine.placed("shuttle", pose).translate(Y * off), held, *posts])
        report.require(clear(beside_beam, *beam), "card_in_gate is cut with no carrier there")
        cut = not clear(machine.holder("carrier", off + sign * lean, layout.raised + 1), *beam)
        report.require(cut, "card_in_gate misses a carrier")
    stuck = machine.holder("carrier", 0, 20)
    report.require(not clear(stuck, *beam), "card_in_gate misses a carrier that stands 20 mm proud of its pocket")
    return report
