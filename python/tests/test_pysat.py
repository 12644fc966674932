import inspect
import os
import random
import shutil
import subprocess
import threading
from pathlib import Path

import pysat.solvers
import pytest
from conftest import random_clauses
from pysat.examples import lbx, musx, rc2
from pysat.examples.genhard import PHP
from pysat.formula import WCNF

import tailcut
from tailcut.pysat import Solver

PEER = "cadical195"


def satisfiable(clauses):
    with pysat.solvers.Solver(PEER, clauses) as peer:
        return peer.solve()


def soft_formula(seed, weights=(1,)):
    formula, rng = WCNF(), random.Random(seed)
    formula.extend(random_clauses(14, 20, seed))
    for clause in random_clauses(14, 45, seed + 1000, width=2):
        formula.append(clause, weight=rng.choice(weights))
    return formula


def test_it_has_every_method_of_pysat_with_the_same_parameters():
    for name, theirs in inspect.getmembers(pysat.solvers.Solver, inspect.isfunction):
        if not name.startswith("_") or name == "__init__":
            ours = list(inspect.signature(getattr(Solver, name)).parameters)
            expected = [it for it in inspect.signature(theirs).parameters if it != "kwargs"]
            assert "arguments" in ours or ours[: len(expected)] == expected, name


@pytest.mark.parametrize("seed", range(12))
def test_rc2_finds_the_optimum_that_it_finds_on_cadical(seed, monkeypatch):
    def optimum():
        kind = rc2.RC2Stratified if seed % 2 else rc2.RC2
        options = dict.fromkeys(["adapt", "exhaust", "minz"], seed % 3 > 0)
        with kind(soft_formula(seed, range(1, 9)), solver=PEER, trim=2, **options) as maxsat:
            maxsat.compute()
            return type(maxsat.oracle), maxsat.cost

    expected = optimum()[1]
    monkeypatch.setattr(rc2, "Solver", Solver)
    assert expected > 0
    assert optimum() == (Solver, expected)


@pytest.mark.parametrize("seed", range(8))
def test_musx_finds_a_core_that_cadical_finds_minimal(seed, monkeypatch):
    monkeypatch.setattr(musx, "Solver", Solver)
    formula = soft_formula(seed)
    with musx.MUSX(formula, verbosity=0) as extractor:
        core = [formula.soft[number - 1] for number in extractor.compute()]
        assert isinstance(extractor.oracle, Solver)
    assert not satisfiable(formula.hard + core)
    assert all(satisfiable(formula.hard + core[:at] + core[at + 1 :]) for at in range(len(core)))


@pytest.mark.parametrize("seed", range(4))
def test_lbx_lists_the_correction_sets_that_it_lists_on_cadical(seed, monkeypatch):
    def correction_sets():
        with lbx.LBX(soft_formula(seed), use_cld=seed % 2, solver_name=PEER) as lister:
            found = []
            for correction in lister.enumerate():
                lister.block(correction)
                found.append(sorted(correction))
            return type(lister.oracle), sorted(found)

    expected = correction_sets()[1]
    monkeypatch.setattr(lbx, "Solver", Solver)
    assert len(expected) > 1
    assert correction_sets() == (Solver, expected)


@pytest.mark.parametrize("seed", range(20))
def test_propagation_and_models_agree_with_minisat(seed):
    clauses = random_clauses(12, 8, seed, width=2) + random_clauses(12, 18, seed + 50)
    with Solver(bootstrap_with=clauses) as ours, pysat.solvers.Solver("m22", clauses) as theirs:
        for assumptions in random_clauses(12, 10, seed + 99, width=2):
            ok, literals = ours.propagate(assumptions)
            expected_ok, expected = theirs.propagate(assumptions)
            assert ok == expected_ok
            assert not ok or sorted(literals) == sorted(expected)
        assert sorted(ours.enum_models([1])) == sorted(theirs.enum_models([1]))


def test_cores_statuses_and_counts():
    with Solver(name="g3", bootstrap_with=[[-1, 2], [-2, 3]], use_timer=True) as solver:
        assert (solver.get_status(), solver.nof_vars(), solver.nof_clauses()) == (None, 3, 2)
        assert not solver.solve([1, 4, -3])
        assert (solver.get_core(), solver.get_model()) == ([1, -3], None)
        assert solver.solve(iter([1]))
        assert (solver.get_core(), solver.get_model()[:3]) == (None, [1, 2, 3])
        assert 0 < solver.time() < solver.time_accum()
        assert solver.add_clause([1], no_return=False)
        assert not solver.append_formula([[-3]], no_return=False)
    with pytest.raises(tailcut.Error, match="deleted"):
        solver.solve()


def test_phases_choose_the_model():
    solver = Solver(bootstrap_with=[[1, 2, 3]])
    for phases in ([1, -2, 3], [-1, 2, -3]):
        solver.set_phases(phases)
        assert solver.solve()
        assert solver.get_model() == phases


@pytest.mark.parametrize(
    ("budget", "count"),
    [("conf_budget", "conflicts"), ("dec_budget", "decisions"), ("prop_budget", "propagations")],
)
def test_a_budget_ends_a_limited_call(budget, count, hopeless):
    solver = Solver(bootstrap_with=hopeless)
    getattr(solver, budget)(2000)
    assert solver.solve_limited() is None
    assert 2000 <= solver.accum_stats()[count] < 3000


@pytest.mark.parametrize("budget", ["conf_budget", "prop_budget"])
@pytest.mark.parametrize(
    "change",
    [
        lambda solver: None,
        lambda solver: solver.conf_budget(-1),
        lambda solver: solver.prop_budget(0),
        lambda solver: solver.conf_budget(10**9),
        lambda solver: solver.solve([9999]),
    ],
)
def test_a_budget_holds_until_it_is_changed_as_in_minisat(budget, change):
    def answers(solver):
        solver.append_formula([*clause, 9999] for clause in PHP(7).clauses)
        getattr(solver, budget)(50)
        before = [solver.solve_limited([-9999]) for _ in range(3)]
        change(solver)
        return before, solver.solve_limited([-9999])

    assert answers(Solver()) == answers(pysat.solvers.Solver("m22"))


def test_a_budget_of_decisions_is_for_one_call_as_in_cadical():
    for solver in Solver(bootstrap_with=PHP(7)), pysat.solvers.Solver(PEER, PHP(7)):
        solver.dec_budget(50)
        assert [solver.solve_limited(), solver.solve_limited()] == [None, False]


def test_an_interrupt_holds_until_it_is_cleared(hopeless):
    solver = Solver(bootstrap_with=[[*clause, 9999] for clause in hopeless])
    threading.Timer(0.1, solver.interrupt).start()
    assert solver.solve_limited([-9999], expect_interrupt=True) is None
    assert solver.solve_limited([9999]) is None
    solver.clear_interrupt()
    assert solver.solve_limited([9999])


@pytest.mark.skipif(
    not shutil.which("rate") and "TAILCUT_REQUIRE_TOOLS" not in os.environ,
    reason="the proof checker is not installed",
)
def test_rate_accepts_the_proof():
    formula = PHP(4)
    solver = Solver(bootstrap_with=formula, with_proof=True)
    assert not solver.solve()
    formula.to_file("f.cnf")
    Path("proof").write_text("\n".join(solver.get_proof()) + "\n")
    check = ["rate", "--skip-unit-deletions", "f.cnf", "proof"]
    assert b"s VERIFIED" in subprocess.run(check, capture_output=True, check=True).stdout


def test_a_bad_clause_is_refused_whole():
    solver = Solver()
    for clause, kind in [([1, 0], ValueError), ([1, "2"], TypeError), ([1, 2**28], ValueError)]:
        with pytest.raises(kind):
            solver.add_clause(clause)
    assert (solver.nof_vars(), solver.nof_clauses()) == (0, 0)
    with pytest.raises(NotImplementedError):
        solver.add_atmost([1, 2], 1)
