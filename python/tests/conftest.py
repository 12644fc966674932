import random

import pytest


def random_clauses(variables, count, seed, width=3):
    rng = random.Random(seed)
    return [
        [variable * rng.choice((1, -1)) for variable in rng.sample(range(1, variables + 1), width)]
        for _ in range(count)
    ]


@pytest.fixture
def hopeless():
    """A formula that no engine will finish."""
    return random_clauses(2000, 10_000, seed=1)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
