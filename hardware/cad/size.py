"""The figures of dimensions.toml, and what follows from them alone."""

import math
from typing import Any, NoReturn

AXES = ("magazine", "lifter", "shuttle", "shutter")
CRANKED = AXES[1:]


class MissingDimension(Exception):
    """The message names the key."""


class Size(dict[str, Any]):
    """Flat: `size.carrier_height`, `size.lifter_travel`, `size["magazine_servo"]`."""

    def __missing__(self, key: str) -> NoReturn:
        raise MissingDimension(f"dimensions.toml lacks {key.replace('_', '.', 1)}: put it back")

    def __getattr__(self, key: str) -> float:
        if key.startswith("_"):
            raise AttributeError(key)
        return float(self[key])

    def of(self, axis: str, key: str) -> float:
        return float(self[f"{axis}_{key}"])

    def servo(self, axis: str, key: str) -> float:
        """A figure of the servo that drives `axis`."""
        return self.of(self[f"{axis}_servo"], key)

    def degrees(self, axis: str, distance: float) -> float:
        """How far the servo turns for a distance in the controller's positions."""
        return math.degrees(distance / self.of(axis, "pinion_radius"))

    def no_load_speed(self, axis: str) -> float:
        """Of its servo, in degrees a second."""
        return 60 / self.servo(axis, "seconds_per_60_degrees")

    def stands_at(self, axis: str, position: float) -> float:
        """Where the part itself is, for one of the controller's positions."""
        if axis not in CRANKED:
            return position
        travel = self.of(axis, "travel")
        return travel / 2 * (1 - math.cos(math.pi * position / travel))

    def lit_for(self, axis: str) -> float:
        """How far the part itself may be from a stop while its sensor is active."""
        return self.stands_at(axis, self.of(axis, "sensor_window"))
