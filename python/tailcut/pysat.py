"""tailcut's incremental solver behind the interface of `pysat.solvers.Solver`.

PySAT itself is not needed. Its own algorithms run on this solver once their module's `Solver` is
replaced:

    import pysat.examples.rc2, tailcut.pysat
    pysat.examples.rc2.Solver = tailcut.pysat.Solver
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any, NoReturn, Self

from . import _native
from ._solve import solve

__all__ = ["Solver"]

_OPTIONS = {"incr", "native_card", "seed", "sync_with", "warm_start", "with_proof"}


def _unsupported(what: str) -> Callable[..., NoReturn]:
    def method(self: "Solver", *arguments: object, **options: object) -> NoReturn:
        raise NotImplementedError(f"tailcut has no {what}")

    return method


class Solver:
    """A clause-learning solver that keeps what it has learned from one call to the next.

    `name` is ignored, so that code which names one of PySAT's solvers runs as it is.
    """

    def __init__(
        self,
        name: str = "tailcut",
        bootstrap_with: Iterable[Iterable[int]] | None = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        self._engine: _native.Incremental | None = None
        self.new(name, bootstrap_with, use_timer, **options)

    def new(
        self,
        name: str = "tailcut",
        bootstrap_with: Iterable[Iterable[int]] | None = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        """Makes a solver in place of one that was deleted."""
        if unknown := sorted(options.keys() - _OPTIONS):
            raise TypeError(f"Unexpected keyword argument '{unknown[0]}'")
        if options.get("native_card"):
            self.activate_atmost()
        if options.get("sync_with") is not None:
            self.attach_vpool()
        if self._engine is not None:
            return
        self._engine = _native.Incremental(options.get("seed", 0))
        self._use_timer, self._with_proof = use_timer, bool(options.get("with_proof"))
        self._status: bool | None = None
        # For each count of `accum_stats` that has a budget, its value when that runs out.
        self._limits: dict[str, int] = {}
        self._last_time = self._total_time = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def delete(self) -> None:
        """Frees the solver's memory."""
        self._engine, self._status = None, None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """With `no_return=False`, tells whether unit propagation still finds no conflict."""
        (self._engine or self._live()).add_clause(clause)
        return None if no_return else self._is_consistent()

    def append_formula(
        self, formula: Iterable[Iterable[int]], no_return: bool = True
    ) -> bool | None:
        """Adds each clause of a list or of one of PySAT's formulas."""
        if getattr(formula, "atmosts", None):
            self.activate_atmost()
        self._live().add_clauses(formula)
        return None if no_return else self._is_consistent()

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """Whether the clauses and `assumptions` can all hold.

        It ignores interrupts, and lifts every budget.
        """
        self._limits.clear()
        return bool(self._timed(lambda engine: engine.solve(assumptions)))

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """The same, or None if a budget runs out or `interrupt` is called first."""
        spent = self.accum_stats() if self._limits else {}
        budgets = {kind: max(limit - spent[kind], 0) for kind, limit in self._limits.items()}
        self._limits.pop("decisions", None)
        return self._timed(lambda engine: engine.solve_limited(assumptions, **budgets))

    def conf_budget(self, budget: int = -1) -> None:
        """Limits the conflicts of all later calls of `solve_limited` together, as in MiniSat.

        0 or less lifts this limit and that on propagations.
        """
        self._set_budget("conflicts", budget, lifts=["conflicts", "propagations"])

    def prop_budget(self, budget: int = -1) -> None:
        """The same for propagations, of which it may make a few more."""
        self._set_budget("propagations", budget, lifts=["conflicts", "propagations"])

    def dec_budget(self, budget: int = -1) -> None:
        """Limits the decisions of the next `solve_limited` alone, as in CaDiCaL."""
        self._set_budget("decisions", budget, lifts=["decisions"])

    def interrupt(self) -> None:
        """Stops `solve_limited`, from any thread, now and until `clear_interrupt`."""
        if engine := self._engine:
            engine.set_interrupt(True)

    def clear_interrupt(self) -> None:
        """Lets `solve_limited` run again."""
        self._live().set_interrupt(False)

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation under `assumptions` ends well, and the literals that it sets."""
        return self._live().propagate(assumptions)

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """From now on, a decision on the variable of one of these literals makes it true."""
        self._live().prefer(literals)

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Each model, or each distinct part of one on `projection`. Each is blocked for good."""
        assumed, shown = list(assumptions), list(projection)
        if any(variable <= 0 for variable in shown) or len(set(shown)) < len(shown):
            raise _native.Error("a projection names distinct variables, from 1")
        while self.solve(assumed):
            model = self._live().model()
            if max(shown, default=0) > len(model):
                raise _native.Error(f"the formula has no variable {max(shown)} to project on")
            part = [model[variable - 1] for variable in shown] or model
            self.add_clause([-literal for literal in part])
            yield part

    def get_status(self) -> bool | None:
        """The result of the last call."""
        return self._status

    def get_model(self) -> list[int] | None:
        """After True, a literal for each variable."""
        return self._live().model() if self._status else None

    def get_core(self) -> list[int] | None:
        """After False, assumptions that cannot all hold, unless the clauses alone cannot."""
        return (self._live().core() or None) if self._status is False else None

    def get_proof(self) -> list[str] | None:
        """With `with_proof=True`, after False without a core, the lines of a DRAT proof.

        Incremental search writes no proof, so this refutes the clauses once more.
        """
        if not self._with_proof or self._status is not False or self.get_core():
            return None
        with TemporaryDirectory() as folder:
            path = os.path.join(folder, "proof")
            solve(self._live().clauses(), cnf=True, threads=1, proof=path, proof_format="text")
            with open(path) as proof:
                return proof.read().splitlines()

    def time(self) -> float:
        """With `use_timer=True`, the processor time of the last call."""
        return self._last_time

    def time_accum(self) -> float:
        """The same for all calls."""
        return self._total_time

    def nof_vars(self) -> int:
        """The largest variable so far."""
        return self._live().variable_count()

    def nof_clauses(self) -> int:
        """The number of clauses that were added."""
        return self._live().clause_count()

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations of all calls."""
        return self._live().statistics()

    def supports_atmost(self) -> bool:
        """False: encode a cardinality constraint as clauses."""
        return False

    def start_mode(self, warm: bool = False) -> None:
        """Has no effect. A call keeps as much of the last one's assignment as it can."""

    def configure(self, parameters: Mapping[str, object]) -> None:
        """Has no effect, since CaDiCaL's parameters have no match here."""

    add_atmost = activate_atmost = _unsupported("native cardinality constraints")
    add_xor_clause = _unsupported("XOR constraints in incremental use")
    attach_vpool = sync_vpool = sync_vars = _unsupported("variables of its own to put in a pool")
    get_activities = set_activities = apply_jw = _unsupported("access to activities")
    flip_bits = _unsupported("local search on a model")
    connect_propagator = disconnect_propagator = _unsupported("external propagators")
    enable_propagator = disable_propagator = propagator_active = connect_propagator
    observe = ignore = reset_observed = is_decision = connect_propagator

    def _live(self) -> _native.Incremental:
        if self._engine is None:
            raise _native.Error("the solver has been deleted")
        return self._engine

    def _is_consistent(self) -> bool:
        return self.propagate()[0]

    def _set_budget(self, kind: str, budget: int, lifts: list[str]) -> None:
        if budget > 0:
            self._limits[kind] = self.accum_stats()[kind] + int(budget)
        else:
            self._limits = {it: limit for it, limit in self._limits.items() if it not in lifts}

    def _timed(self, call: Callable[[_native.Incremental], bool | None]) -> bool | None:
        self._status, start = None, process_time() if self._use_timer else 0.0
        self._status = call(self._live())
        if self._use_timer:
            self._last_time = process_time() - start
            self._total_time += self._last_time
        return self._status
