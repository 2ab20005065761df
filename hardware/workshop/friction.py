"""Coulomb's law of friction, in MuJoCo."""

import mujoco
import numpy as np

SLIP_TOLERANCE = 0.5
"""In cm/s."""
MOST_ROUNDS = 30


def finish_step(world: mujoco.MjModel, state: mujoco.MjData) -> None:
    """In place of `mj_step2`, for elliptic cones and an implicit integrator.

    MuJoCo's convex friction parts two sliding faces at the friction times their speed, so that a carrier
    is kicked by each wall that it grazes. De Saxcé's term takes that speed off again. It must be the
    speed at the end of the step, which a blow changes, so the contacts are solved until the two agree.
    """
    rows = state.contact.efc_address
    friction, rows = state.contact.friction[rows >= 0, 0], rows[rows >= 0]
    wanted, slip = state.efc_aref.copy(), np.empty(state.nefc)
    lift = friction * np.hypot(wanted[rows + 1], wanted[rows + 2])
    mujoco.mj_fwdActuation(world, state)
    mujoco.mj_fwdAcceleration(world, state)
    for _ in range(MOST_ROUNDS):
        state.efc_aref[rows] = wanted[rows] - lift
        mujoco.mj_fwdConstraint(world, state)
        mujoco.mj_mulJacVec(world, state, slip, state.qacc)
        slip += state.efc_R * state.efc_force - wanted
        missing = friction * np.hypot(slip[rows + 1], slip[rows + 2]) - lift
        if np.abs(missing).max(initial=0) * world.opt.timestep < SLIP_TOLERANCE:
            break
        # In a wedge, whole corrections would swing to and fro for ever.
        lift += missing / 2
    mujoco.mj_checkAcc(world, state)
    mujoco.mj_implicit(world, state)
