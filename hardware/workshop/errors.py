"""How far off each moving part can be. Every term is at its limit at once, and they are added."""

import math
from functools import cached_property

import numpy as np

from cad import layout as at
from cad.machine import Machine
from cad.shapes import PRESSURE_ANGLE
from cad.size import CRANKED

Terms = dict[str, float]

PULSE_STEP_US = 20_000 / 4096
"""Of the PCA9685, which is coarser than the Pico."""
DEVIATIONS = 3
SETTING = 0.15
"""How nearly a builder sets the deck level with the raised blade."""
BUSHING_SPAN = 36.0
"""Between the outermost balls of two bushings on one rod."""


class Errors:
    def __init__(self, machine: Machine) -> None:
        self.machine, self.size, self.layout = machine, machine.size, machine.layout

    def servo(self, axis: str) -> Terms:
        """In degrees, after calibration."""
        size = self.size
        per_degree, module = size.servo(axis, "us_per_degree"), size.gear_module
        cranked = axis in CRANKED
        radius = size.of(axis, "servo_teeth") * module / 2 if cranked else size.of(axis, "pinion_radius")
        backlash = size.gear_backlash + (0 if cranked else self.rack_backlash)
        return {
            "Scatter, three standard deviations": DEVIATIONS * size.servo(axis, "scatter_degrees"),
            "Pulse step": PULSE_STEP_US / 2 / per_degree,
            "Calibration, to a pulse step": PULSE_STEP_US / 2 / per_degree,
            "Dead band": size.servo(axis, "dead_band_us") / 2 / per_degree,
            "Servo backlash": size.servo(axis, "backlash_degrees"),
            "Servo linearity": size.servo(axis, "linearity_degrees"),
            "Gear backlash": math.degrees(backlash / 2 / radius),
        }

    def degrees(self, axis: str) -> float:
        return sum(self.servo(axis).values())

    def position(self, axis: str) -> float:
        """The same, in the controller's positions."""
        return math.radians(self.degrees(axis)) * self.size.of(axis, "pinion_radius")

    def short(self, axis: str) -> float:
        """How far a cranked part may stop short of its dead centre."""
        return self.size.stands_at(axis, self.position(axis))

    def twist(self, lever: float) -> float:
        return 2 * self.size.tolerance_bushing_play / BUSHING_SPAN * lever

    def warp(self, length: float) -> float:
        return self.size.tolerance_warp * length / 100

    @cached_property
    def rack_backlash(self) -> float:
        return 2 * at.RACK_GAP * math.tan(PRESSURE_ANGLE)

    @cached_property
    def switching(self) -> float:
        """Where a cranked part's sensor switches, against the crank."""
        size = self.size
        return size.tolerance_sensor_edge + 2 * size.print_error + 2 * size.tolerance_running_play

    def window_degrees(self, axis: str) -> float:
        """The servo error that the least kind sensor accepts."""
        return self.degrees_short(axis, self.size.lit_for(axis) - self.switching)

    def degrees_short(self, axis: str, short: float) -> float:
        """The servo error that leaves a cranked part this far from the end of its travel."""
        travel = self.size.of(axis, "travel")
        errors = np.linspace(0, travel / 2, 1001)
        shorts = [travel - self.machine.stands_at(axis, travel - error) for error in errors]
        return self.size.degrees(axis, float(np.interp(short, shorts, errors)))

    def accepted(self, axis: str) -> float:
        """The furthest off that the kindest sensor lets a part stand."""
        return self.size.lit_for(axis) + self.size.tolerance_sensor_edge + 2 * self.size.print_error

    def pocket(self, x: float) -> Terms:
        """Across a pocket at `x`, against the lifter's guide, once the pilot is in the comb."""
        size, lever = self.size, sum(at.PILOT_X) / 2 + x
        return {
            "Play": 2 * size.tolerance_running_play + at.KEY_PLAY,
            "Print error": 3 * size.print_error,
            "Twist": self.twist(lever),
            "Warp": self.warp(lever),
        }

    @cached_property
    def deck(self) -> Terms:
        """Against the lifter's guide. Both are printed, and lie on the bulkhead."""
        return {"Print error": 2 * self.size.print_error, "Warp": self.warp(self.layout.deck_top - at.GUIDE_Z[1])}

    def shuttle(self, x: float) -> Terms:
        """Against the deck, at `x`."""
        size = self.size
        return {
            "Play": 2 * size.tolerance_running_play,
            "Print error": 2 * size.print_error,
            "Twist": self.twist(x + 14),
            "Warp": self.warp(x + 14),
            "Servo": max(at.SLOT_INSET, self.short("shuttle") - at.SLOT_INSET),
        }

    @cached_property
    def chains(self) -> dict[str, Terms]:
        """In millimetres, between the parts that a carrier or the blade passes from and to."""
        size, play = self.size, self.size.tolerance_running_play
        blade = {"Play": play, "Print error": size.print_error}
        index = {
            "Sensor": size.magazine_sensor_window + size.tolerance_sensor_edge,
            "Print error": 2 * size.print_error,
            "Twist": self.twist(self.layout.half),
            "Warp": self.warp(self.layout.half),
        }
        mounted = {"Drilled holes": 2 * size.tolerance_sheet_hole, "Print error": 2 * size.print_error}
        lowest = self.machine.stands_at("lifter", size.lifter_travel - self.position("lifter"))
        height = {
            "Setting by eye": SETTING,
            "Play": 2 * play,
            "Print error": size.print_error,
            "Warp": self.warp(at.BULKHEAD[0]),
            "Servo": max(0, size.lifter_travel - size.lifter_dwell - lowest),
        }
        return {
            "magazine, on its index": index,
            "pocket to blade": add(self.pocket(0), blade),
            "pocket to deck": add(self.pocket(self.layout.half), self.deck),
            "pocket to shuttle": add(self.pocket(self.layout.half), self.deck, self.shuttle(self.layout.half)),
            "deck to shuttle": self.shuttle(self.layout.half),
            "blade to shuttle": add(blade, self.deck, self.shuttle(0)),
            "height of the raised blade": height,
            "height, and along a card": add(mounted, {"Warp": self.warp(self.layout.half)}),
        }

    def total(self, chain: str) -> float:
        return sum(self.chains[chain].values())


def add(*chains: Terms) -> Terms:
    names = dict.fromkeys(name for chain in chains for name in chain)
    return {name: sum(chain.get(name, 0) for chain in chains) for name in names}
