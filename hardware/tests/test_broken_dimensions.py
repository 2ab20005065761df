"""Breaking any one dimension makes a check of the design fail. A file that is merely out of date does not count."""

import pytest

from cad.machine import Machine
from cad.size import CRANKED
from workshop import dimensions, files, physics, seeing
from workshop.checks import OF_THE_DESIGN
from workshop.dimensions import WorkshopError

ON_FILE = dimensions.load()
NUMBERS = [key for key, value in ON_FILE.items() if type(value) in (int, float)]
TOO_LARGE = """carrier_bow card_length card_poker_width card_pip_spacing magazine_capture shuttle_capture print_error
    sensor_beam_height window_table_height ds3218pro_seconds_per_60_degrees ds3218pro_dead_band_us
    ds3218pro_backlash_degrees ds3218pro_linearity_degrees ds3218pro_scatter_degrees ds3218pro_full_torque_degrees
    ds3218pro_length magazine_pinion_radius ds3218pro_case_height ds3218pro_horn_height
    ds3218pro_hole_pair ds3218pro_tab_thickness ds3218pro_shaft_from_end magazine_search_step lifter_capture"""
KIND_WHEN_LARGE = ("tolerance_magnet_newtons",)
NOT_OURS = {"ds3218pro_stall_amps": "the electrical budgets read it"}


def failing(changes):
    """The first check to fail, the quick ones first."""
    machine = Machine(dimensions.load(changes))
    return next((name for name, check in OF_THE_DESIGN.items() if check(machine).problems), None)


def broken(key):
    if key.startswith("tolerance") and key not in KIND_WHEN_LARGE:
        return ON_FILE[key] * (30 if key == "tolerance_pca9685_clock" else 4)
    return ON_FILE[key] * (2 if key in TOO_LARGE.split() else 0.4)


@pytest.mark.parametrize("key", [key for key in NUMBERS if key not in NOT_OURS])
def test_a_broken_dimension_fails_a_check(key):
    assert failing({key: broken(key)})


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("print_clearance", 0),
        ("gear_backlash", 0),
        ("print_pilot_hole", 3.2),
        ("print_screw_hole", 2.7),
        ("magazine_fin_tip", 0.05),
        ("lifter_settle_ms", 0),
    ],
)
def test_a_slip_that_no_collision_shows_fails_a_margin(key, value):
    assert OF_THE_DESIGN["margins"](Machine(dimensions.load({key: value}))).problems


def test_a_reversed_magazine_fails():
    assert failing({"magazine_reversed": True}) == "source"


def test_a_crank_may_turn_either_way():
    machine = Machine(dimensions.load({f"{axis}_reversed": True for axis in CRANKED}))
    assert not OF_THE_DESIGN["assembly"](machine).problems


@pytest.mark.parametrize("value", [0, -1, 1e9])
def test_a_figure_out_of_range_is_refused_on_reading(value):
    with pytest.raises(WorkshopError, match="tolerance.warp must be above 0"):
        dict(dimensions.flatten({"tolerance": {"warp": value}}))


@pytest.mark.parametrize(
    ("check", "changes"),
    [
        ("seeing", {"window_table_height": 750}),
        ("seeing", {"window_table_height": 200}),
        ("sight", {"window_overlap": 1}),
        ("cassette", {"carrier_lip": 5}),
        ("pace", {"lifter_speed_limit": 400}),
    ],
)
def test_each_target_can_be_missed(check, changes):
    assert OF_THE_DESIGN[check](Machine(dimensions.load(changes))).problems


def test_the_cropped_camera_mode_misses_the_card(machine):
    cropped = seeing.Camera((1536, 864), (640, 480), 9.5)
    assert seeing.check_camera(machine, cropped).problems == ["the camera cannot see the whole card"]


def test_print_files_of_another_design_fail():
    problems = files.check_files(Machine(dimensions.load({"deck_throat": 5.5}))).problems
    assert [problem.split()[0] for problem in problems] == ["machine/deck.stl"]


def test_slower_printing_fails(machine):
    slower = {name: files.Sliced(part.hours * 1.09, part.grams) for name, part in files.read_sliced(machine).items()}
    assert files.judge_slicing(machine, slower).problems == ["printing takes over 60 hours"]


def test_without_its_magnet_the_lifter_leaves_a_clinging_carrier_behind(swap):
    machine = Machine(dimensions.load({"tolerance_magnet_newtons": 0.01}))
    assert physics.Simulation(machine, swap, physics.Conditions("least", "thin", "+++")).outcome()
