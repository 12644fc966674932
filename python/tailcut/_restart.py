"""Restarts of a search that is written in Python, and learning when to make them."""

import os
from collections.abc import Callable, Generator, Iterable, Mapping
from typing import Generic, Literal, NamedTuple, TypeAlias, TypedDict, TypeVar, Unpack

from . import _native
from ._flags import FilePath, Time, flags, text
from ._result import Report, warn

Value = TypeVar("Value")

Probes: TypeAlias = Mapping[str, float | tuple[float, float]] | float | None
Search: TypeAlias = Callable[[int], Generator[Probes, None, Value]]


class RestartResult(NamedTuple, Generic[Value]):
    """What `restart` found, and what all its runs cost together."""

    finished: bool
    value: Value | None
    """What the search returned, if it finished."""
    seed: int
    """That of the last run."""
    restarts: int
    backtracks: int
    nodes: int
    seconds: float

    def __bool__(self) -> bool:
        return self.finished


class RestartOptions(TypedDict, total=False):
    model: FilePath | None
    unit: Literal["backtracks", "nodes", "seconds"] | None
    seed: int
    deadline: Time | None
    timeout: Time | None
    log: FilePath | None
    instance: str | None
    horizon: Time | None


class TrainOptions(TypedDict, total=False):
    engine: str | None
    unit: str | None
    horizon: Time | None
    long_after: Time | None
    split: str | None
    seed: int


def restart(
    search: Search[Value], strategy: str | None = None, **options: Unpack[RestartOptions]
) -> RestartResult[Value]:
    """Runs `search(seed)` with a new seed whenever `strategy` says so, until a run returns.

    `search` is a generator function. Each yield counts as a backtrack, and may give probes, as in
    `yield {"depth": 12, "fixed": (340, 900)}`. The default strategy is "auto", or with a `model`
    from `train`, "adaptive". All runs together end at `deadline`, in the strategy's unit, or at
    `timeout`. With `log`, each run is added to that folder under the name `instance`.
    """
    words = flags({"strategy": strategy}) + flags(options, RestartOptions.__optional_keys__)
    fields, remarks = _native.restart(search, words)
    warn(remarks)
    return RestartResult(*fields)


def collect(
    search: Search[object],
    log: FilePath,
    *,
    instance: str,
    deadline: Time,
    runs: int = 10,
    horizon: Time | None = None,
    unit: Literal["backtracks", "nodes", "seconds"] | None = None,
    seed: int = 0,
) -> None:
    """Logs independent runs of `search`, each up to `deadline`, for `train` and `analyze`.

    A model will judge a run at `horizon`, which is by default a twentieth of the deadline.
    """
    options = {"log": log, "instance": instance, "deadline": deadline, "horizon": horizon}
    warn(_native.collect(search, flags(options | {"runs": runs, "unit": unit, "seed": seed})))


def train(
    logs: FilePath | Iterable[FilePath], out: FilePath, **options: Unpack[TrainOptions]
) -> Report:
    """Trains a restart predictor on logged runs and writes it to `out`, as `tailcut train` does."""
    folders = [logs] if isinstance(logs, str | os.PathLike) else logs
    words = flags({"out": out}) + flags(options, TrainOptions.__optional_keys__)
    return Report._of(_native.train([*words, "--", *map(text, folders)]))
