"""Times adding a million clauses from Python, beside PySAT's solvers, which take turns."""

import random
from statistics import median
from time import perf_counter

import pysat.solvers

import tailcut.pysat

VARIABLES, CLAUSES, ROUNDS = 400_000, 1_000_000, 3
SOLVERS = {
    "tailcut": tailcut.pysat.Solver,
    "cadical195": pysat.solvers.Solver,
    "minisat22": pysat.solvers.Solver,
}


def seconds(name: str, clauses: list[list[int]]) -> tuple[float, float]:
    """Until all are added, and until the first propagation, which includes any deferred work."""
    with SOLVERS[name](name) as solver:
        start = perf_counter()
        for clause in clauses:
            solver.add_clause(clause)
        added = perf_counter()
        solver.propagate([1])
        return added - start, perf_counter() - start


rng = random.Random(1)
formula = [
    [rng.randint(1, VARIABLES) * rng.choice((1, -1)) for _ in range(3)] for _ in range(CLAUSES)
]
rounds = [{name: seconds(name, formula) for name in SOLVERS} for _ in range(ROUNDS)]
for name in SOLVERS:
    adding, ready = (median(times[name][part] for times in rounds) for part in (0, 1))
    print(f"{name}: added in {adding:.2f} s, and propagating after {ready:.2f} s")
