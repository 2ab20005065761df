"""Rigid-body simulation in MuJoCo: the CAD's own surfaces, moved by the controller's commands."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import groupby, product, repeat
from multiprocessing import get_context

import mujoco
import numpy as np
from manifold3d import Manifold
from numpy.typing import ArrayLike

from cad import layout as at
from cad.machine import Machine
from cad.shapes import Vector, X, Y, Z, about, both, bounds, box, corners, vector
from cad.size import Size

from .errors import BUSHING_SPAN
from .friction import finish_step
from .loads import BUSHING_NEWTONS, EFFICIENCY, GRAVITY, MAGNET_REACH, Loads
from .report import Report
from .runs import Run

CM = 0.1
NEWTON = 1e5
"""The simulation is in centimetres and grams, which suits MuJoCo's tolerances."""
TIME_STEP = 0.0005
"""Halving or doubling this moves a carrier's highest throw off the ramps by under 0.1 mm."""
NUT_TO_MAGNET = 4.25
SPIN_UP = 0.003
"""Seconds, assumed of a servo's motor."""
PASSING_MS = 20
"""The least time for which the controller wants to see the index lit."""
MOVING = ("magazine", "lifter", "shuttle")
"""The shutter touches no carrier."""
# The four fixed patterns give each two axes every pair of signs.
SIGNS = ("+++", "+--", "-+-", "--+", "random")


@dataclass(frozen=True)
class Conditions:
    friction: str
    carriers: str
    """`thick` ones are bowed or twisted, and `thin` ones flat. All cling."""
    signs: str
    """Which way the magazine, the deck and the shuttle are off. `random` draws the servos' errors for each move."""

    def __str__(self) -> str:
        return f"{self.friction} friction, {self.carriers} carriers, errors {self.signs}"


def every_condition() -> list[Conditions]:
    return [Conditions(f, kind, signs) for signs, f, kind in product(SIGNS, ("most", "least"), ("thick", "thin"))]


def numbers(values: ArrayLike) -> str:
    return " ".join(f"{value:.6g}" for value in np.ravel(values))


def carrier_pieces(machine: Machine, index: int, kind: str) -> list[Vector]:
    """The corners of each, from the carrier's middle."""
    size, layout, pieces = machine.size, machine.layout, []
    for piece in machine.parts["carrier"].pieces:
        x, y, z = corners(piece).T
        y = y + np.sign(y - layout.groove_y) * size.print_error / 2 * (1 if kind == "thick" else -1)
        across, up = x / layout.half, 2 * z / size.carrier_height - 1
        if kind == "thick":
            shapes = (1 - across**2, across * up / 2, across**2 - 1, -across * up / 2)
            y = y + size.carrier_bow * shapes[index % 4]
        pieces.append(np.column_stack([x, y, z - size.carrier_height / 2]))
    return pieces


def scene(machine: Machine, loads: Loads, cards: int, conditions: Conditions) -> str:
    size, layout, errors = machine.size, machine.layout, loads.errors
    meshes: list[str] = []
    friction = size.of("tolerance", f"{conditions.friction}_friction")
    # Carriers touch everything. The lifter touches the cassettes, and its pilot the comb.
    carrier, lifter = 'contype="1" conaffinity="1"', 'contype="2" conaffinity="1"'
    greased = f'friction="{size.tolerance_greased_friction}" priority="1"'

    def geoms(pieces: Sequence[Manifold | Vector], kind: str, shift: ArrayLike = (0, 0, 0)) -> str:
        first = len(meshes)
        for piece in pieces:
            points = (corners(piece) if isinstance(piece, Manifold) else piece) + vector(shift)
            meshes.append(f'<mesh name="m{len(meshes)}" vertex="{numbers(points * CM)}"/>')
        return "".join(f'<geom mesh="m{index}" {kind}/>' for index in range(first, len(meshes)))

    def mass(grams: float) -> str:
        return f'<inertial pos="0 0 0" mass="{grams}" diaginertia="{numbers([grams * 25] * 3)}"/>'

    def free(axis: str, by: float, kind: str = "slide") -> str:
        # The armature keeps two joints along one axis apart in the mass matrix.
        damping = 2e3 if kind == "slide" else 2e5
        return f'<joint type="{kind}" axis="{axis}" range="{-by} {by}" damping="{damping}" armature="50"/>'

    tray, deck, gate = (1 if sign == "+" else -1 for sign in conditions.signs.replace("random", "+-+"))
    chain = errors.pocket(layout.half)
    pocket_off = tray * (chain["Print error"] + chain["Warp"] + at.KEY_PLAY)
    deck_off = vector([0, sum(errors.deck.values()), -errors.total("height of the raised blade") * gate * deck]) * deck
    along = X * tray * errors.total("height, and along a card")
    shuttle = errors.shuttle(layout.half)
    shuttle_off = deck_off + vector([0, gate * (shuttle["Print error"] + shuttle["Warp"]), 0])
    twist, play = 2 * size.tolerance_bushing_play / BUSHING_SPAN, size.tolerance_running_play * CM
    pitch, parts = size.magazine_pitch, machine.parts
    cassettes = "".join(
        geoms(parts["cassette"].pieces, 'contype="0" conaffinity="3"', along + vector([0, n * pitch + pocket_off, 0]))
        for n in range(1, cards + 1, 2)
    )
    # MuJoCo's contacts are soft, and a carrier would be pulled through a floor of 3 mm.
    under = both(box((18, layout.half), (0, (cards + 2) * pitch), (-30, -0.01)))
    cassettes += geoms(under, 'contype="0" conaffinity="1"')
    comb = geoms(parts["comb"].pieces, f'contype="0" conaffinity="2" {greased}')
    servos, motors = {}, ""
    for axis in MOVING:
        # A servo slows in proportion to its load. Its joint is in the controller's positions.
        radius = size.of(axis, "pinion_radius") * CM
        stall = loads.stall(axis) * EFFICIENCY * NEWTON * 100 / radius
        drag = stall / (radius * math.radians(size.no_load_speed(axis)))
        stiffness = stall / (radius * math.radians(size.servo(axis, "full_torque_degrees")))
        servos[axis] = (
            f'<joint name="{axis} servo" type="slide" axis="0 -1 0" damping="{drag}" armature="{drag * SPIN_UP}"/>'
        )
        motors += f'<position name="{axis}" joint="{axis} servo" kp="{stiffness}" forcerange="{-stall} {stall}"/>'
    cranks = "".join(
        f'<joint joint1="{axis}" joint2="{axis} servo" solref="{2.5 * TIME_STEP} 1" solimp="0.999 0.999 0.001"/>'
        for axis in MOVING[1:]
    )
    fixed, preload = 'contype="0" conaffinity="1"', loads.least_preload * NEWTON
    # The carriers that are not simulated ride along as dead weight.
    riding = (loads.mass["magazine"] - cards * loads.carrier) * 1000
    sliding = friction * loads.mass["shuttle"] * GRAVITY + 2 * BUSHING_NEWTONS
    bodies = [
        geoms(parts["deck"].pieces, fixed, deck_off),
        *(f"<body>{mass(1)}{servos[axis]}</body>" for axis in MOVING[1:]),
        f"<body>{mass(60)}{servos['magazine']}"
        f'<body name="tray">{mass(riding)}<joint name="spring" type="slide" axis="0 -1 0" '
        f'range="{numbers(about(0, 2 * at.RACK_SLIDE * CM))}" '
        f'stiffness="{size.spring_newtons_per_mm * NEWTON / CM}" frictionloss="{loads.rolling / 2 * NEWTON}"/>'
        f"{free('0 0 1', twist, 'hinge')}{cassettes}{comb}</body></body>",
        f'<body name="lifter">{mass(loads.mass["lifter"] * 1000)}'
        f'<joint name="lifter" type="slide" axis="0 0 1" frictionloss="{2 * BUSHING_NEWTONS * NEWTON}"/>'
        f"{free('0 1 0', play)}{geoms(parts['lifter'].pieces, lifter)}</body>",
        f"<body>{mass(loads.mass['shuttle'] * 1000)}"
        f'<joint name="shuttle" type="slide" axis="0 -1 0" frictionloss="{sliding * NEWTON}"/>'
        f"{free('0 1 0', 2 * play)}{free('0 0 1', twist, 'hinge')}"
        f"{geoms(parts['shuttle'].pieces, fixed, shuttle_off)}</body>",
    ]
    for index in range(cards):
        place = (along + vector([0, (index + 1) * pitch + pocket_off + 0.15, size.carrier_height / 2 + 0.3])) * CM
        grams = loads.carrier * 1000
        # Cling resists every rise and fall, and is more than a carrier's weight.
        bodies.append(
            f'<body name="carrier{index}" pos="{numbers(place)}">'
            f'<inertial pos="0 0.1 -0.3" mass="{grams}" diaginertia="{numbers(vector([6.6, 16.6, 10]) * grams)}"/>'
            '<joint type="slide" axis="1 0 0"/><joint type="slide" axis="0 1 0"/>'
            f'<joint type="slide" axis="0 0 1" frictionloss="{size.tolerance_cling_newtons * NEWTON}" '
            'solimpfriction="0.999 0.999 0.001" solreffriction="0.002 1"/><joint type="ball" damping="300"/>'
            f"{geoms(carrier_pieces(machine, index, conditions.carriers), carrier)}</body>"
        )
    return f"""<mujoco><compiler angle="radian"/>
        <option timestep="{TIME_STEP}" gravity="0 0 -981" integrator="implicitfast" cone="elliptic"/>
        <default><joint solreflimit="0.002 1"/>
            <geom type="mesh" friction="{friction}"
            solref="{2.5 * TIME_STEP} 1" solimp="0.98 0.999 0.005"/></default>
        <asset>{"".join(meshes)}</asset>
        <worldbody>{"".join(bodies)}</worldbody>
        <equality>{cranks}</equality>
        <actuator>{motors}
            <position joint="spring" kp="{20 * NEWTON / CM}" forcerange="{-preload} {preload}"/></actuator>
    </mujoco>"""


class Simulation:
    def __init__(self, machine: Machine, run: Run, conditions: Conditions) -> None:
        self.machine, self.size, self.run, self.conditions = machine, machine.size, run, conditions
        self.loads = Loads(machine)
        self.world = mujoco.MjModel.from_xml_string(scene(machine, self.loads, run.cards, conditions))
        self.state = mujoco.MjData(self.world)
        self.carriers = [self.world.body(f"carrier{index}").id for index in range(run.cards)]
        errors = self.loads.errors
        # The magazine is as far off as its sensor accepts, and each crank by its servo's whole sum.
        self.most = {axis: errors.position(axis) for axis in MOVING}
        self.most["magazine"] = errors.chains["magazine, on its index"]["Sensor"]
        # The rest of that sum is where the sensor stands, which is the same for every move.
        self.fixed = errors.total("magazine, on its index") - self.most["magazine"]
        self.fixed *= -1 if conditions.signs.startswith("-") else 1
        self.servos = {axis: self.state.joint(f"{axis} servo").qpos for axis in MOVING[1:]}
        self.steps, self.start = 0, 0.1
        self.asked = dict.fromkeys(MOVING, 0.0)
        self.stop, self.lit, self.changed, self.lightings = 0.0, True, 0, 0
        self.tray = self.world.body("tray").id
        self.lifter = self.world.body("lifter").id
        self.highest = 0.0
        self.blade = bounds(machine.parts["lifter"].pieces[0])[1] * [0, 0, CM]

    def drive(self) -> None:
        """Each crank ties its part to its servo by the tangent to its curve, for one step."""
        self.state.ctrl[: len(MOVING)] = [self.asked[axis] * CM for axis in MOVING]
        for index, (axis, servo) in enumerate(self.servos.items()):
            here, ahead = (self.machine.stands_at(axis, servo[0] / CM + by) for by in (0, 0.001))
            lever = (ahead - here) / 0.001
            self.world.eq_data[index, :2] = here * CM - lever * servo[0], lever

    def pull(self) -> None:
        """The magnet: its least force on a nut that it touches, and falling fast with any gap or offset."""
        state, down = self.state, -self.size.carrier_height / 2 * CM
        arms = state.xmat[self.carriers].reshape(-1, 3, 3)[:, :, 2] * down
        to_magnet = (state.xpos[self.lifter] + self.blade - state.xpos[self.carriers] - arms) / CM
        gap, aside = np.maximum(0, -to_magnet[:, 2]), np.maximum(0, np.abs(to_magnet[:, 1]) - 2.5)
        force = self.size.tolerance_magnet_newtons * NEWTON / (1 + np.hypot(gap, aside) / MAGNET_REACH) ** 3
        # It acts from the middle of the nut towards the middle of the magnet.
        towards = to_magnet * Y - (gap + NUT_TO_MAGNET)[:, None] * Z
        pulls = towards * (force / np.linalg.norm(towards, axis=1))[:, None]
        # np.cross would take a tenth of the whole simulation's time.
        moments = arms[:, [1, 2, 0]] * pulls[:, [2, 0, 1]] - arms[:, [2, 0, 1]] * pulls[:, [1, 2, 0]]
        state.xfrc_applied[self.carriers] = np.hstack([pulls, moments])
        state.xfrc_applied[self.lifter, :3] = -pulls.sum(axis=0)

    def advance(self, until: float) -> bool:
        """Tells whether the simulation is still stable."""
        state = self.state
        # MuJoCo winds its clock back when it becomes unstable, so the steps are counted here.
        while self.steps < round(until / TIME_STEP) and not state.warning.number.any():
            self.steps += 1
            self.drive()
            mujoco.mj_step1(self.world, state)
            self.pull()
            finish_step(self.world, state)
            self.watch_index()
            self.highest = max(self.highest, state.xpos[self.carriers, 2].max() / CM - self.size.carrier_height / 2)
        return not state.warning.number.any()

    def watch_index(self) -> None:
        """The window is wider than the sensor's, since the replay cannot search as the controller does."""
        size = self.size
        off = -self.state.xpos[self.tray, 1] / CM - self.fixed - self.stop
        lit = abs(off) <= self.most["magazine"] + size.magazine_search_step
        if lit != self.lit:
            self.lit, self.changed, self.lightings = lit, self.steps, self.lightings + lit

    def seat(self) -> str | None:
        """The controller waits for a swinging magazine to rest on its index. The recording knows of no such wait."""
        size, began = self.size, self.steps
        while self.steps - began < size.magazine_longest_swing_ms / 1000 / TIME_STEP:
            steady = PASSING_MS if self.lightings <= 1 else size.magazine_rest_ms
            if self.lit and (self.steps - self.changed) * TIME_STEP >= steady / 1000:
                return None
            if not self.advance((self.steps + 1) * TIME_STEP):
                break
            self.start += TIME_STEP
        return "the magazine does not come to rest on its index"

    def arrive(self, axis: str) -> str | None:
        if axis == "magazine":
            return self.seat()
        short = abs(self.state.joint(axis).qpos[0] / CM - self.machine.stands_at(axis, self.asked[axis]))
        return f"the {axis} is held {short:.1f} mm short" if short > 1 else None

    def outcome(self) -> str | None:
        """What went wrong, if anything."""
        size, state, random = self.size, self.state, np.random.default_rng(len(self.run.commands))
        signs = {axis: 1 if sign == "+" else -1 for axis, sign in zip(MOVING, self.conditions.signs, strict=False)}
        previous = ""
        for axis, group in groupby(self.run.commands, key=lambda command: command[1]):
            times, _, positions = zip(*group, strict=True)
            self.advance(self.start + times[0])
            if previous in MOVING and (problem := self.arrive(previous)):
                return f"{problem} at {times[0]:.2f} s"
            if self.conditions.signs == "random":
                signs[axis] = random.choice([-1, 1])
            if axis == "magazine":
                self.stop, self.lightings = round(positions[-1] / size.magazine_pitch) * size.magazine_pitch, 0
            for time, position in zip(times, positions, strict=True):
                self.advance(self.start + time)
                if axis in MOVING:
                    self.asked[axis] = position + signs[axis] * self.most[axis] + self.fixed * (axis == "magazine")
            previous = axis
        if not self.advance(self.start + self.run.seconds + 0.2):
            return "the simulation became unstable"
        for index, wanted in enumerate(self.run.pockets_after):
            _, y, z = (state.xpos[self.carriers[index]] - state.body("tray").xpos) / CM
            off, up = y - (wanted + 1) * size.magazine_pitch, z - size.carrier_height / 2
            if abs(off) > size.magazine_pocket_width / 2 or abs(up) > size.shuttle_headroom / 1.5:
                return f"carrier {index + 1} ends {off:.1f} mm beside and {up:.1f} mm above pocket {wanted + 1}"
        return self.overthrown()

    def overthrown(self) -> str | None:
        """A carrier that flies higher than the magnet's budget allows may have come down only by luck."""
        over = self.highest - self.loads.highest_foot()
        return f"a carrier is thrown {over:.2f} mm higher than the budget allows" if over > 0 else None


def problems(size: Size, cases: list[tuple[Run, Conditions]]) -> list[str]:
    machine = Machine(size)
    outcomes = ((run, conditions, Simulation(machine, run, conditions).outcome()) for run, conditions in cases)
    return [f"{run.name} ({conditions}): {problem}" for run, conditions, problem in outcomes if problem]


def check_cases(machine: Machine, cases: list[tuple[Run, Conditions]]) -> Report:
    report = Report(f"{len(cases)} simulations, {sum(run.seconds for run, _ in cases):.0f} machine seconds")
    workers = min(len(cases), os.cpu_count() or 1)
    # The CAD's solids can be neither sent to another process nor forked, so each draws its own.
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        for found in pool.map(problems, repeat(machine.size), (cases[first::workers] for first in range(workers))):
            report.problems += found
    return report


def spread(runs: list[Run]) -> list[tuple[Run, Conditions]]:
    """Every run and every condition, at least once."""
    conditions = every_condition()
    count = max(len(runs), len(conditions))
    return [(runs[index % len(runs)], conditions[index * 7 % len(conditions)]) for index in range(count)]
