import os
import signal
import threading
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import random_clauses
from pysat.formula import CNF, WCNF, CNFPlus
from pysat.solvers import Cadical195

import tailcut
import tailcut.pysat

SQUARE = [[1, 2, 3], [2, 3, 1], [3, 1, 2]]


@pytest.mark.parametrize("seed", range(20))
def test_answers_agree_with_cadical(seed):
    clauses = random_clauses(40, 170, seed)
    result = tailcut.solve(clauses, threads=1)
    with Cadical195(bootstrap_with=clauses) as peer:
        assert bool(result) == peer.solve() == (result.status == "SAT")
        assert peer.solve(result.model) if result else result.model is None


def test_a_formula_may_come_in_any_form():
    clauses, text = [[1, 2], [-1, 2], [-2, -1]], "p cnf 2 3\n1 2 0\n-1 2 0\n-2 -1 0\n"
    Path("f.cnf").write_text(text, encoding="utf-16")
    lazy = (iter(clause) for clause in clauses)
    for form in (clauses, np.array(clauses), CNF(from_clauses=clauses), lazy, text, Path("f.cnf")):
        assert tailcut.solve(form).model == [-1, 2]
    assert tailcut.solve([]).model == []
    assert tailcut.solve([[]]).status == "UNSAT"


@pytest.mark.parametrize("hole", [0, None, ".", "", float("nan")])
@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
def test_a_grid_may_come_in_any_form(hole, form):
    assert tailcut.solve(form([[1, 2, 3], [2, hole, hole], [hole] * 3])).square == SQUARE


def test_zero_is_a_symbol_only_beside_other_holes():
    assert tailcut.solve([[1, 2, 0], [2, 0, 1], [0, 1, 2]]).square == SQUARE
    assert tailcut.solve([[0, 1], [None, None]]).square == [[0, 1], [1, 0]]


def test_a_full_square_is_clauses_unless_it_is_said_to_be_a_grid():
    assert tailcut.solve(SQUARE).square is None
    assert tailcut.solve(SQUARE, latin=True).square == SQUARE


def test_flags_are_keywords():
    empty = [[0] * 4] * 4
    with pytest.warns(tailcut.InputWarning, match="--sudoku"):
        assert tailcut.solve(empty, count=True).count == 576
    assert len(tailcut.solve(empty, sudoku=True, all=True).solutions) == 288
    assert tailcut.solve([[1, 2], [3]], project=[2, 3], assume=[-1]).solutions == [[2, 3]]
    assert tailcut.solve([[-1, 3], [2]], assume=[1, 2, -3]).failed == [1, -3]
    assert tailcut.solve([[1], [2, 3], [-1]], core=True).core.clauses == [1, 3]
    assert tailcut.solve([[1]], engine="lookahead").winner.engine == "lookahead"


def test_a_result_shows_its_square():
    result = tailcut.solve([["a", "b"], [None, None]])
    assert repr(result).endswith("a b\nb a")


def test_a_time_limit_gives_unknown(hopeless):
    result = tailcut.solve(hopeless, timeout=timedelta(milliseconds=100))
    assert (result.status, bool(result), result.model) == ("UNKNOWN", False, None)


def test_a_forecast_has_the_keys_of_json(hopeless):
    forecast = tailcut.predict(hopeless, probe="0.1s", timeout=1)
    assert 0 < forecast.seconds.p10 <= forecast.seconds.p50 <= forecast["seconds"]["p90"]
    assert tailcut.predict([[1]]).solved_while_probing


def test_a_flaw_in_a_file_is_a_warning_about_the_callers_line():
    with pytest.warns(tailcut.InputWarning, match="clauses") as caught:
        tailcut.solve("p cnf 1 2\n1 0\n")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("problem", "options", "kind", "hint"),
    [
        ("missing.cnf", {}, FileNotFoundError, "missing.cnf"),
        ("p cnf 1 1\none 0\n", {}, tailcut.Error, "line 2"),
        ([[1], [2, -3, 0]], {}, tailcut.Error, r"clauses\[1\]: 0 is no literal"),
        ([[2**70]], {}, tailcut.Error, "no literal"),
        ([[1, 2.5]], {}, TypeError, "2.5"),
        ([[True, 2]], {}, TypeError, "True"),
        ([1, 2], {}, TypeError, r"clauses\[0\]"),
        ([[1, None], [None]], {}, tailcut.Error, "row"),
        ([[1]], {"timout": 1}, TypeError, "timout"),
        ([[1]], {"timeout": -1}, tailcut.Error, "timeout"),
        ([[1]], {"threads": 0}, tailcut.Error, "threads"),
        ([[1]], {"engine": "fast"}, tailcut.Error, "cdcl"),
        (None, {}, TypeError, "NoneType"),
    ],
)
def test_bad_input_is_an_exception_that_names_it(problem, options, kind, hint):
    with pytest.raises(kind, match=hint):
        tailcut.solve(problem, **options)


@pytest.mark.parametrize(
    "solve",
    [
        tailcut.solve,
        lambda clauses: tailcut.predict(clauses, probe="1h"),
        lambda clauses: tailcut.pysat.Solver(bootstrap_with=clauses).solve(),
    ],
)
def test_another_thread_can_run_and_press_ctrl_c(solve, hopeless):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solve(hopeless)
    signal.signal(signal.SIGINT, previous)


def test_a_pysat_formula_keeps_its_variables_and_its_projection():
    formula = CNF(from_clauses=[[1, 2]])
    formula.nv = 4
    assert tailcut.solve(formula, count=True).count == 12
    assert len(tailcut.solve(formula, assume=[4]).model) == 4
    formula.comments = ["c made by hand", "c p show 1 3 0"]
    assert tailcut.solve(formula, count=True).count == 4


def test_what_a_pysat_formula_has_beside_clauses_is_refused():
    weighted = CNF(from_string="c p weight 1 0.3 0\np cnf 2 1\n1 2 0\n")
    at_most = CNFPlus(from_string="p cnf+ 2 2\n1 2 0\n1 2 <= 1\n")
    soft = WCNF(from_string="p wcnf 1 1 9\n3 1 0\n")
    for formula, hint in ((weighted, "weights"), (at_most, "cardinality"), (soft, "MaxSAT")):
        with pytest.raises(tailcut.Error, match=hint):
            tailcut.solve(formula, count=True)


@pytest.mark.filterwarnings("ignore:.*read as a Sudoku")
def test_each_puzzle_of_a_collection_has_its_own_result():
    lines = ["1..4..2..3..2..3", "1....1..........", "12.4341221434321"]
    for form in (lines, "\n".join(lines), pd.Series(lines)):
        answer = tailcut.solve(form)
        assert [bool(result) for result in answer.results] == [True, False, True]
        assert "same box" in answer.results[1].reason
        assert (bool(answer), repr(answer)) == (False, "3 puzzles: 2 SAT, 1 UNSAT")
    assert tailcut.solve(lines, puzzle=3).square[0] == [1, 2, 3, 4]
