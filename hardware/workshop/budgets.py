"""The page of budgets, and the checks that its figures meet their targets."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from cad import drives, rig
from cad.machine import Machine
from cad.shapes import bounds
from cad.size import AXES, CRANKED

from . import bill, loads, margins, swing
from .dimensions import HARDWARE, read_text
from .errors import Errors, Terms
from .files import read_sliced, total
from .margins import Row
from .report import Report

PAGE = HARDWARE / "budgets.md"
MOST_VISIT_SECONDS = 1.1
MOST_MOVEMENTS = 10
LOADING = ("push the cassette in through the flap",)
UNLOADING = ("pull the flap open", "draw the cassette out")
"""The `hatch` check shows that nothing more is needed."""
GAME_CASSETTES = 3
"""For the five-card AND: one for each player, and one for the helper card."""


@dataclass(frozen=True)
class Budget:
    title: str
    note: str
    rows: Callable[[Machine], list[Row]]
    target: float


BUDGETS = (
    Budget(
        "Position against the sensors",
        "Needed is the servo's sum above. Available is what the least kind sensor accepts. The magazine's sum is\n"
        "wider than its window, so it corrects itself from its sensor, and the rows are those of that search.",
        margins.sensors,
        1.5,
    ),
    Budget(
        "The magazine's swing (mm)",
        "Stepped through time for a full magazine on its weakest spring, still swinging from the last visit. Its\n"
        "servo's error goes from one limit to the other along the move. If it jumps instead, the controller waits\n"
        "the swing out.",
        swing.distances,
        1.5,
    ),
    Budget(
        "The pilot (mm)",
        "Needed is the furthest off that the sensors accept.",
        margins.pilot,
        1.5,
    ),
    Budget(
        "A carrier's way (mm)",
        "Needed is the sum between the two parts. Available is what the geometry takes up, for the worse of a\n"
        "thick, bowed carrier and a thin, flat one that leans the wrong way.",
        margins.passage,
        1.5,
    ),
    Budget("Fits (mm)", "Needed is the error of the prints and holes that meet there.", margins.fits, 1.5),
    Budget(
        "Force",
        "With a full magazine, the most friction, clinging carriers, gears of efficiency 0.85, and the spring that is\n"
        "worse. A carrier is knocked, thrown and pulled at its servo's no-load speed, and does not bounce.\n"
        "The magnet's pull, cling, the bushings' drag and what idle gears hold are assumptions.",
        loads.forces,
        1.5,
    ),
    Budget(
        "Speed and settling",
        "Available speed is the listing's, reduced in proportion to the steady load. Settling is stepped frame\n"
        "by frame, and includes a frame's wait for the pulse; the magazine's includes its swing.",
        lambda machine: loads.speeds(machine) + swing.times(machine),
        1.2,
    ),
    Budget(
        "Pulse range",
        "With the worst offset and gain of `[tolerance]`, as far past each end as `calibrate` looks. The supply is\n"
        "in the [electrical budgets](electronics/budgets.md).",
        loads.pulses,
        1.2,
    ),
)


def table(head: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [head, ["---", *["---:"] * (len(head) - 1)], *rows]
    return "\n".join(
        "| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in line) + " |" for line in lines
    )


def sums(head: str, columns: Mapping[str, Terms]) -> str:
    """A dash marks a kind of error that is not in that chain."""
    names = list(dict.fromkeys(name for terms in columns.values() for name in terms))
    rows = [[title, *(terms.get(name, "–") for name in names), sum(terms.values())] for title, terms in columns.items()]
    return table([head, *names, "Plain sum"], rows)


def page(machine: Machine) -> str:
    errors, sliced, lines = Errors(machine), read_sliced(machine), bill.read_all()
    whole = total(machine, sliced)
    parts = [
        [
            name,
            machine.copies(name),
            " × ".join(f"{side:.0f}" for side in bounds(machine.on_bed(name))[1]),
            part.hours,
            round(part.grams),
        ]
        for name, part in sliced.items()
    ]
    sections = [
        "# Budgets",
        "`hardware/make budgets` writes this page from the CAD and [dimensions.toml](dimensions.toml). Figures are\n"
        "calculated, not measured. Errors are added at their limits, all at once. A margin is available over needed.",
        "## A servo's error after calibration (± degrees)",
        sums("Axis", {axis: errors.servo(axis) for axis in AXES}),
        "At a dead centre that leaves a crank's part short by at most "
        + ", ".join(f"{errors.short(axis):.2f} mm ({axis})" for axis in CRANKED)
        + ".\nAn arc in the lifter's yoke takes that off the top of its stroke, and its pilot sets the magazine.",
        "## Errors between parts (± mm)",
        sums("Between", errors.chains),
    ]
    for budget in BUDGETS:
        rows = [[row.name, float(row.needed), float(row.available), row.margin] for row in budget.rows(machine)]
        sections += [f"## {budget.title}", f"{budget.note}\nThe check fails below {budget.target}."]
        sections.append(table(["", "Needed", "Available", "Margin"], rows))
    sections += [
        "## A visit (s)",
        "By the controller's timing, with a move of the magazine over two stops.",
        table(["Visit", "Seconds"], loads.visit_seconds(machine.size).items()),
        "## Printed parts",
        "PrusaSlicer 2.5's estimates for one of each, with [slicer.ini](slicer.ini), brim included.",
        table(
            ["Part", "Copies", "On the bed (mm)", "Hours", "Grams"],
            [*parts, ["All", "", "", whole.hours, round(whole.grams)]],
        ),
        f"The test rig takes {sum(sliced[name].grams for name in rig.PARTS):.0f} g and "
        f"{sum(sliced[name].hours for name in rig.PARTS):.1f} hours of that.",
        "## Price",
        "In whole packs, by [bom.csv](bom.csv) and [electronics/bom.csv](electronics/bom.csv), whose\n"
        "figures are estimates of low online prices.\n"
        "With the colour sensor, and without the Pi, postage, tax or a cutting service:\n"
        f"US${bill.price(lines, 'pi'):.0f} on the Pi's own pins, US${bill.price(lines, 'pico'):.0f} with a Pico.",
    ]
    return "\n\n".join(sections) + "\n"


def check_margins(machine: Machine) -> Report:
    report = Report()
    least: dict[float, float] = {}
    for budget in BUDGETS:
        for row in budget.rows(machine):
            report.require(
                row.margin >= budget.target, f"{row.name}: the margin is {row.margin:.2f}, under {budget.target}"
            )
            least[budget.target] = min(least.get(budget.target, math.inf), row.margin)
    report.summary = ", ".join(f"at least {margin:.2f} where {target} is asked" for target, margin in least.items())
    return report


def check_source(machine: Machine) -> Report:
    """What the controller and the simulator take from dimensions.toml is true of the CAD."""
    size, report = machine.size, Report("radii, directions, captures and the magazine's load")
    for axis in CRANKED:
        radius = size.of(axis, "travel") / math.pi * size.of(axis, "servo_teeth") / size.of(axis, "crank_teeth")
        report.require(
            abs(radius - size.of(axis, "pinion_radius")) < 0.01, f"the {axis}'s pinion_radius must be {radius:.2f}"
        )
    for axis in AXES:
        figure, tabs = partial(size.servo, axis), size.servo(axis, "tab_height") + size.servo(axis, "tab_thickness")
        under_gear = abs(figure("horn_height") - tabs - drives.HORN_TOP) < 0.5
        under_gear &= 0 < figure("case_height") - tabs < drives.TEETH[0] - 0.5
        report.require(under_gear, f"the {axis}'s servo puts its gear at the wrong height")
        holes = figure("length") + 3 < figure("hole_span") < figure("tab_span") - 3
        holes &= figure("hole_pair") + 3 < figure("width") and figure("shaft_from_end") < figure("length") / 2
        report.require(holes, f"the holes or the shaft of the {axis}'s servo are not where a servo has them")
    whole = 2 * size.magazine_pinion_radius / size.gear_module % 1 == 0
    report.require(whole, "the magazine's gear has no whole number of teeth")
    # Its gear is to the right of the rack and faces up, so anticlockwise takes the rack to the front.
    report.require(not size["magazine_reversed"], "the magazine's drive is not reversed")
    for axis, capture in margins.captures(machine).items():
        report.require(size.of(axis, "capture") <= capture, f"the {axis} takes up only {capture:.2f} mm")
    load = loads.Loads(machine)
    for key, needed in (("loaded_grams", 1000 * load.mass["magazine"]), ("drag_newtons", load.rolling)):
        report.require(1 <= size.of("magazine", key) / needed < 1.05, f"the magazine's {key} must be {needed:.2f}")
    report.require(size.tolerance_least_friction < size.tolerance_most_friction, "the least friction is over the most")
    return report


def check_pace(machine: Machine) -> Report:
    visits, movements = loads.visit_seconds(machine.size), GAME_CASSETTES * (len(LOADING) + len(UNLOADING))
    mean = sum(visits.values()) / len(visits)
    report = Report(f"{mean:.2f} s a visit, {visits['exchange']:.2f} s an exchange; {movements} hand movements a game")
    report.require(
        round(max(mean, visits["exchange"]), 1) <= MOST_VISIT_SECONDS, f"a visit takes over {MOST_VISIT_SECONDS} s"
    )
    report.require(movements <= MOST_MOVEMENTS, f"a game takes {movements} hand movements")
    loose = {name for name, part in machine.parts.items() if part.motion == "hand"}
    report.require(loose == {"carrier", "cassette"}, "a player has to handle more than carriers and cassettes")
    return report


def check_page(machine: Machine) -> Report:
    report = Report(PAGE.name)
    report.require(
        read_text(PAGE).split() == page(machine).split(), "budgets.md is out of date: run hardware/make budgets"
    )
    return report
