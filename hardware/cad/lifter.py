"""The lifter, and the frame that guides both it and the magazine."""

import math

import numpy as np
from manifold3d import Manifold

from . import drives
from . import layout as at
from .bought import (
    BUSHING,
    BUSHING_LENGTH,
    ROD,
    ROLLER,
    bulkhead_screws,
    bushing,
    fork_leads,
    fork_part,
    fork_screws,
    fork_solid,
    rod,
)
from .layout import Layout
from .part import Group, Part, Screw
from .shapes import Span, Vector, X, Y, Z, about, along_x, along_y, along_z, both, box, hull, peg, union, vector, wider

STEP = 3
ROD_Y = -11.0
MAGNET = 5.0


def blade_pieces(layout: Layout) -> list[Manifold]:
    """The blade, then the pilot."""
    size, half = layout.size, at.BLADE / 2
    tip, root = at.COMB_Z[0] - size.lifter_pilot_gap, layout.yoke_z + 7
    shoulder = tip - half + at.PILOT_TIP / 2
    point = [(at.PILOT_TIP / 2, tip), (-at.PILOT_TIP / 2, tip)]
    top, flat = -size.lifter_gap, half - at.BLADE_BEVEL
    edge = top - at.BLADE_BEVEL * math.tan(math.radians(at.RAMP_DEGREES))
    blade = [(-half, root), (half, root), (half, edge), (flat, top), (-flat, top), (-half, edge)]
    return [
        along_x(about(0, 2 * at.BLADE_X), blade),
        along_x(at.PILOT_X, [(-half, root), (half, root), (half, shoulder), *point, (-half, shoulder)]),
    ]


def vane(layout: Layout, sensor: str) -> Manifold:
    """Along one edge of the blade, with a notch that is in the sensor's light at the dead centre."""
    size, fork = layout.size, layout.forks[sensor]
    side, lit = -fork.tips[0], size.lit_for("lifter")
    x, y = (side * (at.BLADE_X - 1), side * 14), about(fork.base[1], at.VANE)
    beam = fork.base[2] - (size.lifter_travel if sensor == "lifter_up" else 0)
    notch = box((side * at.BLADE_X, side * 15), wider(y, 1), about(beam, 2 * lit))
    return box(x, y, (layout.yoke_z + 7, -size.lifter_gap - 4)) - notch


def roller_slot(layout: Layout, x: Span) -> Manifold:
    """Its middle is an arc about the crank's axle, on both faces, so that the blade can neither sink nor fly on."""
    low, high = drives.yoke_slot(layout.size, 0)
    across = np.linspace(*x, 241)
    middle = np.column_stack([across, [layout.yoke_z + layout.slot_rise(at_x - sum(x) / 2) for at_x in across]])
    along = np.gradient(middle, axis=0)
    up = along[:, ::-1] * [-1, 1] / np.linalg.norm(along, axis=1)[:, None]
    faces = [*(middle + up * low), *(middle + up * high)[::-1]]
    return along_y((-at.BLADE / 2 - 0.6, 9), [(px, pz) for px, pz in faces])


def seat_z(layout: Layout) -> Span:
    """Of the lifter's two bushings."""
    top = layout.yoke_z + at.YOKE[1]
    return top - 2 * BUSHING_LENGTH - 0.5, top


def lifter(layout: Layout) -> Part:
    size, pieces, half = layout.size, blade_pieces(layout), at.BLADE / 2
    slot_x = about(layout.drives["lifter"].origin[0], size.lifter_travel + 12)
    bottom, top = seat_z(layout)
    beam = box(wider(slot_x, 5), (-half, half), (layout.yoke_z + at.YOKE[0], top))
    seat = hull(peg([0, ROD_Y, 0], Z, BUSHING + 4, (bottom, top)), box((-8, 8), (-half, half), (bottom, top)))
    solid = union([*pieces, beam, seat, vane(layout, "lifter_down"), vane(layout, "lifter_up")])
    solid -= roller_slot(layout, slot_x)
    solid -= peg([0, ROD_Y, 0], Z, BUSHING + size.print_error, (bottom - 1, top + 1))
    solid -= peg([0, 0, -size.lifter_gap], -Z, MAGNET + size.print_error, (-1, 3))
    return Part("lifter", solid, "printed", STEP, "lifter", -Y, pieces=pieces)


def lifter_frame(layout: Layout) -> Part:
    """One print holds the crank, the guides and the sensors, so that no drilled hole comes between them."""
    size, play = layout.size, layout.size.tolerance_running_play
    back = (at.BULKHEAD[0] - drives.PLATE, at.BULKHEAD[0])
    y = (-17.0, at.BULKHEAD[0])
    seats = both(
        hull(
            peg([at.ROD_X, 0, at.ROD_Z], Y, BUSHING + 4, at.BUSHINGS_Y),
            box((26, 38), at.BUSHINGS_Y, (at.GUIDE_Z[1] - 1, at.GUIDE_Z[1])),
        )
    )
    solids = [
        drives.plate(layout, "lifter"),
        box((-42, 92), y, at.GUIDE_Z),
        box((-42, 92), back, (at.GUIDE_Z[0] - 12, at.GUIDE_Z[1])),
        box((-8, 24), back, (at.FLOOR, at.GUIDE_Z[0])),
        box((-8, 8), y, (at.FLOOR, at.FLOOR + at.FRAME_FOOT)),
        *seats,
    ]
    slot = about(0, at.BLADE + 2 * play)
    cuts = [
        drives.servo_opening(layout, "lifter"),
        box(wider(at.PILOT_X, 0.6), wider(slot, 0.5), (-60, 0)),
        box(about(sum(at.PILOT_X) / 2, 6.2), wider(slot, ROLLER + 0.8), (-60, 0)),
        box(about(0, 2 * at.BLADE_X + 1.2), slot, (-60, 0)),
        *both(
            along_z((-60, 0), [(at.BLADE_X - 1, slot[0]), (10, slot[0]), (15, 1.3), (15, 4.6), (at.BLADE_X - 1, 4.6)])
        ),
        peg([0, ROD_Y, 0], Z, ROD + size.print_error, (at.FLOOR - 1, at.GUIDE_Z[1] - 1)),
        *both(peg([at.ROD_X, 0, at.ROD_Z], Y, BUSHING + size.print_error, (-20, 40))),
    ]
    for name in ("lifter_down", "lifter_up"):
        fork = layout.forks[name]
        leads = fork_leads(fork, 5)
        cuts += [fork_solid(fork, size.print_error), hull(leads.translate(Z * 0.5), leads.translate(-8 * Z))]
    cuts += [fork_leads(layout.forks[name], 9) for name in at.VANE_X]
    return Part("lifter_frame", union(solids) - union(cuts), "printed", STEP, up=-Y)


def pilot_rollers(layout: Layout) -> list[Vector]:
    """The spring presses the pilot sideways for its whole stroke, so it runs between two rollers."""
    apart = (at.BLADE + ROLLER) / 2 + layout.size.tolerance_running_play
    return [vector([sum(at.PILOT_X) / 2, y, sum(at.GUIDE_Z) / 2]) for y in (-apart, apart)]


def lifter_group(layout: Layout) -> Group:
    size, top = layout.size, seat_z(layout)[1] - 0.25
    magnet = peg([0, 0, -size.lifter_gap], -Z, MAGNET, (0, 3))
    parts = [
        lifter(layout),
        lifter_frame(layout),
        rod("lifter_rod", vector([0, ROD_Y, at.FLOOR]), Z, 165, STEP),
        Part("lifter_magnet", magnet, "bought", STEP, "lifter", item="Lifter magnet"),
        *(fork_part(name, layout.forks[name], STEP) for name in ("lifter_down", "lifter_up", *at.VANE_X)),
    ]
    for index in (0, 1):
        start = vector([0, ROD_Y, top - index * BUSHING_LENGTH])
        parts.append(bushing(f"lifter_bushing_{index}", start, -Z, STEP, "lifter"))
        for name, x in (("left", -at.ROD_X), ("right", at.ROD_X)):
            start = vector([x, at.BUSHINGS_Y[index], at.ROD_Z])
            parts.append(bushing(f"{name}_bushing_{index}", start, -Y if index else Y, STEP))
    screws = bulkhead_screws("lifter_frame", (-35, -43), (85, -43), (8, -75), (16, -180))
    for index, middle in enumerate(pilot_rollers(layout)):
        roller = peg(middle, X, ROLLER, (-2, 2)) - peg(middle, X, 3.05, (-3, 3))
        parts.append(Part(f"pilot_roller_{index}", roller, "bought", STEP, item="623 bearing"))
        screws.append(Screw(middle + X * (92 - middle[0]), -X, 40, "lifter_frame", "lifter_frame", True))
    for name in at.VANE_X:
        screws += fork_screws(name, layout.forks[name], "lifter_frame")
    return Group(parts, screws) + drives.drive(layout, "lifter", "lifter_frame", STEP)
