"""A carrier, and the cassette that holds two. Both are drawn for the pocket over the lifter."""

from manifold3d import Manifold

from . import layout as at
from .layout import Layout
from .part import Group, Part
from .shapes import Y, Z, about, along_x, along_y, along_z, both, box, hull, peg, union

STEP = 9
HANDLE = 10.0
LOWER = 0.9
"""The back of a cassette is lower by this, to slide under the lip of the carrier behind it."""


def carrier_pieces(layout: Layout) -> list[Manifold]:
    size = layout.size
    back, top = size.carrier_thickness / 2, size.carrier_height
    front, lip_z = layout.flange_y[0], layout.lip_z
    foot = [(at.LAND[0], 0.0), (at.LAND[1], 0.0), (back, (back - at.LAND[1]) * at.FOOT_TAPER)]
    toe = (-back, (back + at.LAND[0]) * at.FOOT_TAPER)
    body = along_x((0, at.CHEEK_X[1]), [*foot, (back, lip_z[1]), (-back, lip_z[1]), toe])
    cheek = at.CHEEK_X[1]
    corner = [(cheek - 2, 0), (cheek - 1.2, 1.5), (cheek, 1.5 + 1.2 * at.END_TAPER)]
    body ^= along_y((-9, 9), [(0, 0), *corner, (cheek, top), (0, top)])
    crown = [(back, top - 0.7), (back - 0.7, top), (front + 0.7, top), (front, top - 0.7)]
    shoulder, tip_y = (back, top - at.CREST), back - at.CREST
    edge = [shoulder, (front, shoulder[1] + back - front)]
    # Its lower edge slopes, since it meets the cassette's ribs while the legs are still in the funnel.
    web = along_x((0, at.LEG_X + 0.1), [(front, 12), (back - 0.6, 7), (back - 0.1, 7), (back, 7.1), *edge])
    root = [(front, lip_z[1] - 0.1), (back, lip_z[1] - 0.1)]
    crest = along_x(about(0, 2 * at.LIP_X), [*root, shoulder, (tip_y, top), (tip_y - 0.6, top)])
    # The legs lead the way into the deck's throat and a pocket. Their backs are as sharp as will print.
    tip = [(front, 3), (at.LEG_TIP[0], 0), (at.LEG_TIP[1], 0), (back, 1.8 * (back - at.LEG_TIP[1]))]
    end = layout.half
    side = [
        (at.LEG_X, 0),
        (end - 1.6, 0),
        (end, 1.6 * at.END_TAPER),
        (end, top - 1.2),
        (end - 1.2, top),
        (at.LEG_X, top),
    ]
    leg = along_x((at.LEG_X, end), [*tip, *crown]) ^ along_y((-9, 9), side)
    reach = -size.carrier_lip
    lip = along_x(
        about(0, 2 * at.LIP_X), [(reach, lip_z[0]), (back, lip_z[0]), (back, lip_z[1]), (reach + 0.6, lip_z[1])]
    )
    # At rest these bear on the cassette's ribs, so that the lip cannot lean into the next pocket.
    rib = layout.groove_y - size.magazine_pocket_width / 2 + 0.05
    slope = [(front + 0.1, lip_z[0] - 5), (front + 0.1, lip_z[0] + 0.1), (rib, lip_z[0] + 0.1), (rib, lip_z[0] - 1.2)]
    wedge = along_x((at.CHEEK_X[1] - 0.1, at.LIP_X), slope)
    return [*both(body, web, leg, wedge), lip, crest]


def carrier(layout: Layout) -> Part:
    size, pieces = layout.size, carrier_pieces(layout)
    back = size.carrier_thickness / 2
    recess = box(about(0, 2 * at.CHEEK_X[0]), (-9, back - at.PLATE), (at.FOOT, layout.lip_z[0]))
    top = at.FOOT + size.card_poker_width - 4
    recess -= union(both(box((36, 42), (back - at.PADS, back), (at.FOOT - 1, top))))
    # An M3 nut, pressed in from below with a flat outwards, is what the lifter's magnet pulls.
    nut = box(about(0, 6.3), about(0.1, 2.5), (-1, 5.6))
    return Part("carrier", union(pieces) - recess - nut, "printed", 1, "hand", -Y, pieces=pieces)


def card(layout: Layout, width: float) -> Manifold:
    """In a carrier, standing on its foot."""
    y = (layout.face_y, layout.face_y + at.CARD_THICKNESS)
    return box(about(0, layout.size.card_length), y, (at.FOOT, at.FOOT + width))


def pocket_pieces(layout: Layout) -> list[Manifold]:
    """One pocket, without the wall behind it."""
    top, low = layout.lip_z[0] - 0.1, -at.CASSETTE_FLOOR
    end = layout.half + at.END_PLAY
    front, back = about(layout.groove_y, layout.size.magazine_pocket_width)
    seat = about(layout.groove_y, layout.size.carrier_flange + 2 * at.SEAT_PLAY)
    outside, behind = at.POCKET[0] - at.WALL, at.POCKET[1] + at.WALL
    wall = [
        (outside, low),
        (at.POCKET[0], low),
        (at.POCKET[0], top - 0.8),
        (at.POCKET[0] - at.WALL_CHAMFER, top),
        (outside, top),
    ]
    funnel = [(outside, low), (front, low), (front, top - 5.5), (at.MOUTH[0], top), (outside, top)]
    back_rib = [(behind, low), (back, low), (back, top - 3.2), (at.MOUTH[1] - 0.1, top - LOWER), (behind, top - LOWER)]
    return [
        along_x(about(0, 2 * end), wall),
        *both(
            # With the carrier's cheek and lip, this rib keeps light from the card.
            box((at.RIB_X, at.RIB_X + 2.2), (outside, front), (low, top)),
            along_x((at.LEG_X, end + 0.1), funnel),
            along_x((at.LEG_X, end + 0.1), back_rib),
            along_x((at.LEG_X, end + 0.1), [(outside, low), (seat[0], low), (seat[0], 4), (front, 7), (outside, 7)]),
            # It reaches in behind the cheek, so that a carrier stands proud if it is put in backwards.
            along_x((42, end + 0.1), [(behind, low), (seat[1], low), (seat[1], 4), (back, 7), (behind, 7)]),
            box((16, end + 0.1), (outside, behind), (low, 0)),
        ),
    ]


def cassette_y(layout: Layout) -> tuple[float, float]:
    return at.POCKET[0] - at.WALL, layout.size.magazine_pitch + at.POCKET[1] + at.WALL


def cassette_pieces(layout: Layout) -> list[Manifold]:
    pitch, y = layout.size.magazine_pitch, cassette_y(layout)
    top, low, end = layout.lip_z[0] - 0.1 - LOWER, -at.CASSETTE_FLOOR, layout.half + at.END_PLAY
    pocket = pocket_pieces(layout)
    inside = y[1] - at.WALL
    back = along_x(about(0, 2 * end), [(y[1], low), (inside, low), (inside, top - 1.2), (y[1] - 0.2, top), (y[1], top)])
    side = along_y(y, [(end, low), (end + 1.2, low), (end + 1.2, top), (end + 1, top), (end, top - 1.8)])
    return [*pocket, *(piece.translate(Y * pitch) for piece in pocket), back, *both(side)]


def cassette(layout: Layout) -> Part:
    pieces, y, pitch = cassette_pieces(layout), cassette_y(layout), layout.size.magazine_pitch
    low, end = -at.CASSETTE_FLOOR, layout.half + at.END_PLAY + 1.2
    between = both(box((16, end), (at.POCKET[1], pitch + at.POCKET[0]), (low, 0)))
    # The handle tapers, so that the hatch's jambs push home a cassette that was left a little short.
    tail = -end - HANDLE
    plan = [(-end + 0.1, y[0]), (tail, y[0] + 6), (tail, y[1] - 6), (-end + 0.1, y[1])]
    handle = along_z((low, 0), plan) + box((tail, tail + 2), (y[0] + 6, y[1] - 6), (low, 22))
    groove = about(at.KEY_Y, 1.6 + 2 * at.KEY_PLAY)
    z = (low - 1, low + 2.3)
    key = box((tail - 1, end), groove, z) + hull(
        box((end - 7, end), groove, z), box((end, end + 1), about(at.KEY_Y, 7), z)
    )
    # A dot marks the front pocket.
    dot = peg([-end + 3.5, y[0], 60], Y, 3, (-1, 0.6))
    solid = union([*pieces, *between, handle]) - key - dot
    return Part("cassette", solid, "printed", STEP, "hand", Z, pieces=pieces)


def holders(layout: Layout) -> Group:
    return Group([carrier(layout), cassette(layout)])
