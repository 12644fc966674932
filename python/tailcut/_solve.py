"""`solve` and `predict`."""

import os
import re
from collections.abc import Iterable, Mapping, Sized
from contextlib import ExitStack
from itertools import chain
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

from . import _native
from ._flags import FilePath, Time, existing, flags
from ._result import Report, SolveResult
from ._tables import csv_text, is_frame, is_missing

Problem: TypeAlias = FilePath | Iterable[Iterable[int | float | str | None]]

_LARGEST_ORDER = 256

# A Sudoku or its pencil marks, on one line.
_ONE_LINE = re.compile(r"[\d.]{16}|[\d.]{81}|[\d.]{729}")


class ProblemOptions(TypedDict, total=False):
    sudoku: bool | str | None
    latin: bool
    cnf: bool
    labels: bool
    no_labels: bool
    puzzle: int | None
    strict: bool
    engine: str | None
    on_restart: str | None
    without: Iterable[str]
    model: FilePath | None
    base: FilePath | None
    threads: int | None
    seed: int
    timeout: Time | None


class PredictOptions(ProblemOptions, total=False):
    probe: Time | None


class SolveOptions(ProblemOptions, total=False):
    strategy: str | None
    unit: str | None
    memory_limit: int | str | None
    proof: FilePath | None
    proof_format: Literal["text", "binary"] | None
    progress: FilePath | None
    checkpoint: FilePath | None
    assume: Iterable[int] | str
    core: bool | FilePath | None
    out: FilePath | None
    all: bool
    count: bool
    max_solutions: int | None
    project: Iterable[int] | str


def solve(problem: Problem, **options: Unpack[SolveOptions]) -> SolveResult:
    """Solves a file, a list of clauses, a grid or a list of Sudokus, as `tailcut solve` does.

    A grid has as many rows as columns. Its holes are None, NaN or ".", or else 0. Any other grid
    needs `latin=True` or `sudoku=True`. `core=True` finds a core without writing a file.
    """
    with ExitStack() as stack:
        if options.get("core") is True:
            # Importing it takes longer than the command takes to start.
            from tempfile import TemporaryDirectory

            options["core"] = os.path.join(stack.enter_context(TemporaryDirectory()), "core")
        words = flags(options, SolveOptions.__optional_keys__)
        return SolveResult._of(_native.solve(_given(problem, options), words))


def predict(problem: Problem, **options: Unpack[PredictOptions]) -> Report:
    """Forecasts how long `solve` will take, from a trial run, as `tailcut predict` does."""
    words = flags(options, PredictOptions.__optional_keys__)
    return Report._of(_native.predict(_given(problem, options), words))


def _given(problem: Any, options: Mapping[str, object]) -> _native.Problem:
    if isinstance(problem, str) and ("\n" in problem or _ONE_LINE.fullmatch(problem)):
        return _native.Problem.text(problem)
    if isinstance(problem, str | bytes | os.PathLike):
        return _native.Problem.file(existing(problem))
    if hasattr(problem, "nv"):
        return _pysat_formula(problem, options)
    if is_frame(problem):
        problem = problem.to_numpy()
    rows = problem.tolist() if hasattr(problem, "tolist") else list(problem)
    if rows and all(isinstance(row, str) and _ONE_LINE.fullmatch(row.strip()) for row in rows):
        return _native.Problem.text("\n".join(rows))
    is_grid = options.get("sudoku") or options.get("latin") or _has_holes(rows)
    if is_grid and not options.get("cnf"):
        return _native.Problem.grid(csv_text(_cells(rows)))
    return _native.Problem.clauses(rows)


def _pysat_formula(formula: Any, options: Mapping[str, object]) -> _native.Problem:
    """PySAT's `CNF`, with the variables that no clause names, and its projection or weights."""
    if hasattr(formula, "soft"):
        raise _native.Error("this is a weighted MaxSAT formula; give its `hard` clauses alone")
    if getattr(formula, "atmosts", None):
        raise _native.Error("the formula has cardinality constraints; encode them as clauses")
    clauses = formula.clauses
    checked = _native.Problem.clauses(clauses)
    largest = max(map(abs, chain.from_iterable(clauses)), default=0)
    is_listing = any(map(options.get, ("all", "count", "max_solutions", "project")))
    if formula.nv <= largest and not (is_listing and formula.comments):
        return checked
    lines = [f"p cnf {max(formula.nv, largest)} {len(clauses)}"]
    # A comment may open with any mark that `comment_lead` names.
    for line in "\n".join(formula.comments).splitlines():
        lines.append(line if line.startswith(("c", "w ", "vp ")) else f"c {line}")
    lines.extend(" ".join(map(str, [*clause, 0])) for clause in clauses)
    return _native.Problem.text("\n".join(lines))


def _has_holes(rows: list[Any]) -> bool:
    """Whether the rows have cells that a grid could hold, and no clause."""
    if len(rows) > _LARGEST_ORDER or not all(isinstance(row, Sized) for row in rows):
        return False
    cells = [cell for row in rows for cell in row]
    if any(map(is_missing, cells)):
        return True
    if any(len(row) != len(rows) for row in rows):
        return False
    # A clause that is copied from DIMACS may end in 0, and has negative literals.
    return any(isinstance(cell, str) for cell in cells) or (0 in cells and min(cells) >= 0)


def _cells(rows: list[Any]) -> list[list[str]]:
    def cell(value: Any) -> str:
        if is_missing(value) or value in ("", " ", -1):
            return "."
        return str(int(value) if isinstance(value, float) and value.is_integer() else value)

    cells = [[cell(value) for value in row] for row in rows]
    if any("." in row for row in cells):
        return cells
    return [["." if text == "0" else text for text in row] for row in cells]
