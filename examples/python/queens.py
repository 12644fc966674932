"""Places 80 queens by random backtracking, with restarts and without."""

import random
from collections.abc import Generator

import tailcut

N = 80


def place(rng: random.Random, queens: list[int]) -> Generator[dict[str, int], None, list[int]]:
    row = len(queens)
    yield {"depth": row}
    taken = {at + side * (row - above) for above, at in enumerate(queens) for side in (-1, 0, 1)}
    free = [column for column in range(N) if column not in taken]
    for column in rng.sample(free, len(free)):
        if solution := (yield from place(rng, [*queens, column])):
            return solution
    return queens if row == N else []


for strategy in ("none", "luby:scale=200"):
    runs = [
        tailcut.restart(lambda s: place(random.Random(s), []), strategy, seed=n, deadline=100_000)
        for n in range(30)
    ]
    steps, seconds = sum(run.nodes for run in runs), sum(run.seconds for run in runs)
    print(f"{strategy}: {sum(map(bool, runs))} of 30 solved, in {steps} steps and {seconds:.1f} s")
