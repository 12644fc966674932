"""`Portfolio`."""

import math
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, Self, TypedDict, Unpack

from . import _native
from ._flags import FilePath, Time, existing, flags
from ._result import Report, warn
from ._tables import TableOptions, csv_text, is_frame, is_missing


class PortfolioOptions(TypedDict, total=False):
    cores: int
    timeout: Time | None
    only: Literal["satisfaction", "optimization"] | None
    neighbours: int | None
    ratio: float | None
    weight: str | None
    restarts: int | None
    seed: int


class Portfolio:
    """Learns from past runs which solvers to run on an instance, for how long and on which core.

    The method and the options are those of `tailcut portfolio schedule`. After `fit`, `reading`
    says how the table was read.
    """

    def __init__(self, method: str = "auto", **options: Unpack[PortfolioOptions]) -> None:
        flags(options, PortfolioOptions.__optional_keys__)
        self._options: dict[str, object] = {"method": method, **options}
        self._fitted: _native.Portfolio | None = None
        self._feature_names: list[str] = []
        self.reading: str | None = None

    def fit(
        self,
        times: Any,
        features: Any = None,
        *,
        cutoff: Time | None = None,
        **options: Unpack[TableOptions],
    ) -> Self:
        """Learns from `times`, in seconds, of runs that were stopped at `cutoff`.

        `times` has a row for each instance and a column for each solver, and `features` the same
        rows. Each is a data frame, a list of rows, or a dictionary of columns. A time that is
        infinite or missing is a time-out. `times` may also be any table that `tailcut portfolio`
        reads, as a frame or a path, and `options` are that command's flags for reading it.
        """
        if isinstance(times, str | bytes | os.PathLike):
            table = _native.Times.file(existing(times))
        elif is_frame(times) and not _holds_only_times(times):
            table = _native.Times.csv(times.to_csv())
        else:
            table = _native.Times.csv(_runs(_columns(times, "solver")))
        columns = {} if features is None else _columns(features, "feature")
        values = [
            (instance, name, _number(value, f"the feature `{name}` of `{instance}`"))
            for name, column_values in columns.items()
            for instance, value in column_values.items()
        ]
        words = flags(options, TableOptions.__optional_keys__)
        fitted = _native.Portfolio(table, values, flags(self._options | {"cutoff": cutoff}) + words)
        # A frame always has an index, which names the instances only if no column does.
        warn(remark for remark in fitted.warnings if "the row numbers in column 1" not in remark)
        self.reading = fitted.reading
        self._fitted, self._feature_names = fitted, list(columns) or fitted.features
        return self

    def schedule(self, instance: Any = ()) -> Report:
        """The schedule for a new instance, with the evidence for it.

        Give its features, by name or in the order of the table's, or the path of its file.
        """
        fitted = self._ready()
        if isinstance(instance, str | bytes | os.PathLike):
            return Report._of(fitted.schedule_file(existing(instance)))
        if is_frame(instance) and len(instance) == 1:
            instance = instance.iloc[0]
        named = _named(instance, self._feature_names)
        values = [(name, _number(value, f"the feature `{name}`")) for name, value in named.items()]
        return Report._of(fitted.schedule(values))

    def evaluate(
        self,
        methods: str | Iterable[str] | None = None,
        *,
        cores: int | Iterable[int] | None = None,
        folds: int | None = None,
    ) -> Report:
        """Cross-validates its own method or others, as `tailcut portfolio evaluate` does."""
        given = {"method": methods, "cores": cores, "folds": folds}
        options = self._options | {name: it for name, it in given.items() if it is not None}
        return Report._of(self._ready().evaluate(flags(options)))

    def save(self, path: FilePath) -> None:
        """Writes its table as a knowledge base, for `tailcut portfolio solve --base`."""
        self._ready().save(path)

    def __getstate__(self) -> dict[str, Any]:
        """Holds the table as a knowledge base. Fitting is seeded, so a copy schedules alike."""
        if self._fitted is None:
            return dict(self.__dict__)
        with tempfile.TemporaryDirectory() as folder:
            self.save(base := Path(folder, "base.json"))
            return self.__dict__ | {"_fitted": base.read_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if state["_fitted"] is not None:
            with tempfile.TemporaryDirectory() as folder:
                (base := Path(folder, "base.json")).write_bytes(state["_fitted"])
                table = _native.Times.file(str(base))
                self._fitted = _native.Portfolio(table, [], flags(self._options))

    def _ready(self) -> _native.Portfolio:
        if self._fitted is None:
            raise _native.Error("the portfolio has learned nothing yet: call `fit` first")
        return self._fitted


def _holds_only_times(frame: Any) -> bool:
    """Whether it has a column of numbers for each solver, and no other but `instance`."""
    names = [str(name).lower() for name in (*frame.index.names, *frame.columns)]
    types = [kind for name, kind in frame.dtypes.items() if name != "instance"]
    return "solver" not in names and all(kind.kind in "iuf" for kind in types)


def _columns(table: Any, kind: str) -> dict[str, dict[str, Any]]:
    """The cells by column and instance. Where there are no names, places serve."""
    if is_frame(table):
        if "instance" in table.columns:
            table = table.set_index("instance")
        for names in (table.index, table.columns):
            if names.has_duplicates:
                raise _native.Error(f"`{names[names.duplicated()][0]}` stands twice in the table")
        table = dict(table.items())
    elif not isinstance(table, Mapping):
        rows = [list(row) for row in table]
        if len(set(map(len, rows))) > 1:
            raise _native.Error(f"the rows do not all have a value for each {kind}")
        table = {f"{kind}{place}": cells for place, cells in enumerate(zip(*rows, strict=True))}
    return {
        str(name): {str(instance): value for instance, value in _items(cells)}
        for name, cells in table.items()
    }


def _items(cells: Any) -> Any:
    return cells.items() if hasattr(cells, "items") else enumerate(cells)


def _runs(columns: Mapping[str, Mapping[str, Any]]) -> str:
    """CSV with a row for each run."""
    rows: list[tuple[object, ...]] = [("instance", "solver", "time")]
    for solver, times in columns.items():
        for instance, time in times.items():
            if not isinstance(time, str):
                time = _number(time, f"the time of `{solver}` on `{instance}`")
                if time < 0:
                    raise _native.Error(f"the time of `{solver}` on `{instance}` is {time}")
                time = time if math.isfinite(time) else "timeout"
            rows.append((instance, solver, time))
    return csv_text(rows)


def _named(features: Any, names: list[str]) -> dict[str, Any]:
    if hasattr(features, "items"):
        return {str(name): value for name, value in features.items()}
    values = list(features)
    if len(values) != len(names):
        raise _native.Error(f"the table has {len(names)} features, and the instance {len(values)}")
    return dict(zip(names, values, strict=True))


def _number(value: Any, what: str) -> float:
    try:
        return math.nan if is_missing(value) else float(value)
    except (TypeError, ValueError):
        raise _native.Error(f"{what} is {value!r}, which is no number") from None
