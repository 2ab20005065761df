"""Where everything is.

X runs along a card, to the right as a visitor sees it; Y runs away from the visitor; Z is up. The
origin is the middle of the foot of a carrier that rests in its pocket over the lifter.
"""

import math
from dataclasses import dataclass

from .shapes import Span, Vector, X, Y, Z, about, frame, vector
from .size import Size

SHEET = 3.0
BULKHEAD = (31.0, 37.0)
"""Everything that moves is fixed to this sheet's front face, which so sets every Y."""
CASE_X = (-120.0, 220.0)
CASE_Y = (-215.0, 232.0)
FLOOR = -197.0
ROOF = 231.0
WINDOW_WALL = (-30.0, -27.0)
LID = (90.5, 93.5)
TOWER_FLOOR = (95.0, 98.0)

# A carrier.
PLATE = 0.8
PADS = 2.9
"""The card is stuck to two pads of this height, which bring it out from under the lip's shadow."""
CARD_THICKNESS = 0.4
"""With its tape."""
FOOT = 6.3
CHEEK_X = (45.0, 46.2)
LIP_X = 48.2
LAND = (-1.8, 1.8)
"""The flat of its foot, between two chamfers."""
FOOT_TAPER = 1.5
"""Rise over run of those. Blunter ones knock it off the lifter's magnet at the mouth of its pocket."""
LEG_TIP = (1.6, 2.0)
LEG_X = 51.3
GRIP = 5.0
CREST = 4.0
"""Its top edge slopes forwards by this, or the lip of the carrier behind could come down on it."""
END_TAPER = 9.0
"""Rise over run, where a carrier's ends meet a pocket's. A blunter corner knocks it off the lifter's magnet."""

# A cassette.
WALL = 0.9
POCKET = (-5.55, 5.6)
CASSETTE_FLOOR = 3.0
RIB_X = 46.9
WALL_CHAMFER = 0.5
KEY_Y = 3.0
KEY_PLAY = 0.2
SEAT_PLAY = 0.3
END_PLAY = 0.4
MOUTH = (-4.4, 6.4)
"""Of the funnel over each groove."""

# The magazine.
TRAY_Y = (-14.0, 195.0)
TRAY_Z = (-6.0, -3.0)
COMB_Z = (-18.5, -6.0)
COMB_DEGREES = 36.5
PILOT_X = (62.0, 70.0)
PILOT_TIP = 2.2
RACK_X = 88.0
RACK_GAP = 0.5
"""Between the pitch lines of rack and pinion, for holes that were drilled by hand."""
RACK_SLIDE = 8.5
MESH_Y = -12.0
ROD_X, ROD_Z = 30.0, -19.0
BUSHINGS_Y = (-10.0, 31.0)
VANE = 1.4
VANE_X = {"magazine_index": 53.0, "magazine_odd": 79.0}

# The lifter.
BLADE = 7.1
BLADE_X = 8.5
BLADE_BEVEL = 1.2
"""The width of each edge of its top that slopes like the deck's ramps, for a foot that comes from the side."""
GUIDE_Z = (-36.5, -30.0)
YOKE = (-9.5, 10.9)
"""Its lower and upper edge, from the ends of its slot."""
FRAME_FOOT = 4.1

# The gate.
LEDGE_X = 50.5
GATE_END_PLAY = 0.9
SLOT_INSET = 0.28
"""A crank can only fall short, so each slot lies this much nearer to the other."""
NECK = (-1.45, 2.25)
"""From a groove's middle, where it narrows at the top. Its front keeps a carrier's lip from the shutter."""
FUNNEL_DEPTH = 4.45
FUNNEL_MOUTH = 10.2
RAMP_DEGREES = 23.5
"""Any steeper, and friction on the ramp and in the shuttle's grooves comes near to locking a carrier."""
DECK_X = (-68.7, 66.0)
SHUTTER_Y = (-26.7, -25.9)

# A slotted switch (TCST2103), from its base.
FORK_BEAM = 8.2
FORK_GAP = 3.1

CAMERA_DISTANCE = 105.0
COLOUR_BORE = 2.4
COLOUR_TUBE = 22.0


@dataclass(frozen=True)
class Fork:
    base: Vector
    tips: Vector
    beam: Vector
    """The direction of its light."""

    def light(self) -> tuple[Vector, Vector]:
        middle = self.base + self.tips * FORK_BEAM
        return middle - self.beam * FORK_GAP / 2, middle + self.beam * FORK_GAP / 2


@dataclass(frozen=True)
class Drive:
    """A servo on a plate. Heights are from the back of the plate, along `out`."""

    origin: Vector
    """On the crank's axle, or on the servo's shaft if there is no crank."""
    out: Vector
    travel: Vector
    """The direction in which the part moves."""
    shaft: Vector
    body: Vector
    """From the shaft along the servo's case."""

    def at_shaft(self) -> Vector:
        return frame(self.shaft, self.out, self.body)


class Layout:
    def __init__(self, size: Size) -> None:
        self.size = size
        self.half = size.carrier_length / 2
        self.flange_y = (size.carrier_thickness / 2 - size.carrier_flange, size.carrier_thickness / 2)
        self.groove_y = sum(self.flange_y) / 2
        self.face_y = size.carrier_thickness / 2 - PADS - CARD_THICKNESS
        self.lip_z = (size.carrier_height - GRIP - 1, size.carrier_height - GRIP)
        self.deck_under = size.carrier_height + size.shuttle_headroom
        self.throat_z = self.deck_under + FUNNEL_DEPTH
        self.ledge_z = self.throat_z + size.deck_ramp_depth
        self.deck_top = self.throat_z + 4.2
        self.neck_z = self.lip_z[0] + size.carrier_height + 7
        self.raised = size.lifter_travel - size.lifter_dwell - size.lifter_gap
        self.card_centre = vector([0, self.face_y, self.raised + FOOT + size.card_poker_width / 2])
        self.slots = (SLOT_INSET, size.shuttle_travel - SLOT_INSET)
        self.window_z: Span = (102.5, 220.0)
        self.yoke_z = GUIDE_Z[0] - 11.8 - size.lifter_travel + size.lifter_dwell
        self.shutter_yoke_x = 76.0

        self.beams = {
            "pocket": [vector([x, self.groove_y + 0.4 + 0.113 * x, size.carrier_height - 2]) for x in (-60, 60)],
            "gate": [vector([x, 0.048 * x, self.raised + size.sensor_beam_height]) for x in (-60, 60)],
        }
        lens_rise = math.radians(13.5)
        self.camera_lens = self.card_centre - CAMERA_DISTANCE * vector([0, math.cos(lens_rise), math.sin(lens_rise)])
        self.pip = self.card_centre - X * size.card_pip_spacing / 2
        self.colour_chip = vector([self.pip[0], -95, 103.8])
        self.lamps = [vector([x, -58, self.card_centre[2] + up]) for x in (-66, 66) for up in (-17, 17)]

        pinion = vector([RACK_X + RACK_GAP + size.magazine_pinion_radius, MESH_Y, -16.8])
        self.drives = {
            "magazine": Drive(pinion, Z, -Y, pinion, X),
            "lifter": self.cranked("lifter", [15, BULKHEAD[0], self.yoke_z + size.lifter_travel / 2], -Y, Z, -X, -X),
            "shuttle": self.cranked("shuttle", [-14, 63, self.deck_top + 35.2], -Z, -Y, Y, Y),
            "shutter": self.cranked(
                "shutter",
                [self.shutter_yoke_x + size.shutter_travel / 2, BULKHEAD[0], 165],
                -Y,
                X,
                vector([46, 0, -24]) / math.hypot(46, 24),
                Z,
            ),
        }
        self.shutter_vane_x = about(1, 112)
        lit = size.lit_for("shutter")
        self.forks = {
            **{name: Fork(vector([x, 22, GUIDE_Z[1]]), Z, X) for name, x in VANE_X.items()},
            "lifter_down": Fork(vector([-20, (BLADE - VANE) / 2, -28.0]), X, Y),
            "lifter_up": Fork(vector([20, (BLADE - VANE) / 2, -28.0]), -X, Y),
            "shuttle_seated": Fork(vector([-42, 63, self.deck_top + 20.4]), -Z, X),
            "shutter_closed": Fork(vector([self.shutter_vane_x[1] + lit, -13.6, 210]), -Y, Z),
            "shutter_open": Fork(vector([self.shutter_vane_x[0] + size.shutter_travel - lit, -13.6, 210]), -Y, Z),
        }
        self.hinge = vector([-115, -17, 0])
        # Where the tip of each cover switch's lever is while it is pressed.
        self.levers = {"flap": vector([-115, -17, -15 - size.spring_fitted_length]), "roof": vector([-20, 40.2, ROOF])}

    def slot_rise(self, x: float) -> float:
        """Of the middle of the lifter's slot above its straight ends, this far from the crank's axle."""
        size = self.size
        crank, fillet = size.lifter_travel / 2, size.lifter_dwell_fillet
        straight = math.sqrt(size.lifter_dwell * (2 * (crank + fillet) - size.lifter_dwell))
        if abs(x) < straight * crank / (crank + fillet):
            return size.lifter_dwell - crank + math.sqrt(crank**2 - x**2)
        return fillet - math.sqrt(fillet**2 - max(0, straight - abs(x)) ** 2)

    def cranked(
        self, axis: str, axle: list[float], out: Vector, travel: Vector, towards: Vector, body: Vector
    ) -> Drive:
        size = self.size
        apart = (size.of(axis, "servo_teeth") + size.of(axis, "crank_teeth")) * size.gear_module / 2
        return Drive(vector(axle), out, travel, vector(axle) + towards * apart, body)
