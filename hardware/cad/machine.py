"""The whole machine, and how it moves."""

import math
from collections.abc import Mapping

import numpy as np
from manifold3d import Manifold

from . import hatch
from .case import case
from .gate import gate
from .holders import card, holders
from .layout import Layout
from .lifter import lifter_group
from .magazine import magazine
from .part import Screw
from .rig import rig
from .shapes import Vector, Y, Z, bounds, frame, shifting, turning, union, vector
from .size import AXES, CRANKED, Size
from .window import READERS, window

Pose = Mapping[str, float]
"""The controller's position of each axis, 0 if left out. `flap` is in degrees, inwards."""


class Machine:
    def __init__(self, size: Size) -> None:
        self.size = size
        self.layout = layout = Layout(size)
        group = holders(layout) + lifter_group(layout) + magazine(layout) + gate(layout) + window(layout)
        group += hatch.hatch_group(layout) + rig(layout)
        group += case(layout, group.openings)
        self.screws: list[Screw] = group.screws
        self.parts = {part.name: part for part in group.parts}
        self.undrilled = {part.name: part.solid for part in group.parts}
        for screw in self.screws:
            self.drill(screw.through, screw.shank(size.print_pilot_hole if screw.dowel else size.print_screw_hole))
            self.drill(screw.into, screw.shank(size.print_pilot_hole, 1))
        self.printed = [name for name, part in self.parts.items() if part.kind == "printed"]

    def drill(self, name: str, hole: Manifold) -> None:
        self.parts[name].solid -= hole

    def copies(self, name: str) -> int:
        pockets = int(self.size.magazine_pockets)
        return {"carrier": pockets, "cassette": pockets // 2}.get(name, 1)

    def fitted(self, reader: str = "colour") -> list[str]:
        """The parts of an empty machine."""
        others = {name for kind, names in READERS.items() if kind != reader for name in names}
        return [name for name, part in self.parts.items() if part.motion not in ("hand", "rig") and name not in others]

    def stands_at(self, axis: str, position: float) -> float:
        size = self.size
        stands = size.stands_at(axis, position)
        if axis != "lifter":
            return stands
        # The roller is in the arc of the slot at both dead centres.
        return stands - self.layout.slot_rise(math.sqrt(max(0, stands * (size.lifter_travel - stands))))

    def motion(self, motion: str, pose: Pose) -> Vector:
        """The transform of whatever moves as `motion`."""
        if motion == "flap":
            angle = math.radians(pose.get("flap", 0))
            swung = turning(self.layout.hinge, -Z, angle)
            swung[2, 3] += hatch.CAM_REACH * hatch.CAM_SLOPE * abs(math.sin(angle))
            return swung
        axis, _, member = motion.partition("_")
        if axis not in AXES:
            return shifting([0, 0, 0])
        size, drive, position = self.size, self.layout.drives[axis], pose.get(axis, 0.0)
        if not member:
            return shifting(drive.travel * self.stands_at(axis, position))
        servo = position / size.of(axis, "pinion_radius") * (-1 if size[f"{axis}_reversed"] else 1)
        if member == "gear":
            return turning(drive.shaft, drive.out, servo)
        assert axis in CRANKED
        return turning(drive.origin, drive.out, -servo * size.of(axis, "servo_teeth") / size.of(axis, "crank_teeth"))

    def placed(self, name: str, pose: Pose | None = None) -> Manifold:
        part = self.parts[name]
        return part.solid.transform(self.motion(part.motion, pose or {}))

    def holder(self, name: str, y: float, z: float = 0.0, x: float = 0.0) -> Manifold:
        """A carrier, a cassette or a card, with its foot at that place."""
        solid = card(self.layout, self.size.card_poker_width) if name == "card" else self.parts[name].solid
        return solid.translate(vector([x, y, z]))

    def cassettes(self, position: float, first_pockets: range | list[int] | None = None) -> Manifold:
        """In the magazine at `position`: all, or those with these front pockets."""
        pockets = range(1, int(self.size.magazine_pockets), 2) if first_pockets is None else first_pockets
        solid = self.parts["cassette"].solid
        return union(solid.translate(Y * (pocket * self.size.magazine_pitch - position)) for pocket in pockets)

    def on_bed(self, name: str) -> Manifold:
        """Lying as it is printed or cut, from the origin."""
        part = self.parts[name]
        lying = part.solid.transform(np.column_stack([frame([0, 0, 0], part.up)[:, :3].T, np.zeros(3)]))
        return lying.translate(-bounds(lying)[0])
