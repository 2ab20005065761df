import pytest

from cad import layout
from cad.machine import Machine
from workshop import budgets, dimensions, physics
from workshop.loads import Loads


def test_a_steep_ramp_locks_in_the_budget_and_in_the_simulation(swap, monkeypatch):
    monkeypatch.setattr(layout, "RAMP_DEGREES", 40.0)
    machine = Machine(dimensions.load())
    assert any("lock on the ramp" in problem for problem in budgets.check_margins(machine).problems)
    assert (
        "the shuttle is held" in physics.Simulation(machine, swap, physics.Conditions("most", "thin", "+--")).outcome()
    )


def test_a_carrier_that_is_thrown_past_its_budget_fails_though_it_comes_down(machine, swap, monkeypatch):
    monkeypatch.setattr(Loads, "throw", lambda _: 0.0)
    outcome = physics.Simulation(machine, swap, physics.Conditions("most", "thin", "+--")).outcome()
    assert "higher than the budget allows" in outcome


@pytest.mark.parametrize("count", [3, 22])
def test_the_check_takes_every_run_and_every_condition(count):
    runs, conditions = zip(*physics.spread(list(range(count))), strict=True)
    assert set(runs) == set(range(count))
    assert set(conditions) == set(physics.every_condition())
