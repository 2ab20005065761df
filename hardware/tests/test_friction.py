import math

import mujoco
import pytest

from workshop import friction

RAMP = math.radians(23.5)
BLOCK = """<geom type="plane" size="9 9 1"/>
    <body pos="0 0 0.9999"><freejoint/><geom type="box" size="4 4 1"/></body>"""
WEDGE = f"""<geom type="plane" size="9 9 1" euler="0 {-math.degrees(RAMP)} 0" contype="0"/>
    <body pos="-0.605 0 1"><joint type="slide" axis="1 0 0"/>
    <geom type="box" size="0.1 1 5" mass="1e6" contype="0" conaffinity="2"/></body>
    <body pos="0 0 {0.4 / math.cos(RAMP)}"><joint type="slide" axis="1 0 0"/><joint type="slide" axis="0 0 1"/>
    <geom size="0.4" mass="20" contype="3"/></body>"""


def states(bodies, speed, steps, time_step=0.0005):
    world = mujoco.MjModel.from_xml_string(
        f"""<mujoco><option timestep="{time_step}" gravity="0 0 -981" cone="elliptic" integrator="implicitfast"/>
        <default><geom friction="0.45" solref="{2.5 * time_step} 1" solimp="0.98 0.999 0.005"/></default>
        <worldbody>{bodies}</worldbody></mujoco>"""
    )
    state = mujoco.MjData(world)
    state.qvel[0] = speed
    for _ in range(steps):
        mujoco.mj_step1(world, state)
        friction.finish_step(world, state)
        yield state


def rise_over_exact():
    return max(state.qvel[2] for state in states(WEDGE, 25, 60)) / (25 * math.tan(RAMP))


def test_a_sliding_block_stops_as_coulomb_says_and_does_not_hop():
    for state in states(BLOCK, 75, 300, time_step=0.001):
        assert state.qpos[2] == pytest.approx(1, abs=0.005)
    assert state.qpos[0] == pytest.approx(75**2 / (2 * 0.45 * 981), rel=0.02)


def test_a_body_that_a_wall_knocks_up_a_ramp_rises_as_the_slope_says():
    # A soft contact overshoots a little as it pushes the body out of itself.
    assert 1 <= rise_over_exact() < 1.2


def test_one_round_of_solving_would_fling_it(monkeypatch):
    monkeypatch.setattr(friction, "MOST_ROUNDS", 1)
    assert rise_over_exact() > 2.5
