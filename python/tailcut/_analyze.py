"""`analyze`."""

import math
import os
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Unpack

from . import _native
from ._flags import FilePath, Time, existing, flags, text
from ._result import Report
from ._tables import TableOptions, csv_text, is_frame, is_missing


class AnalyzeOptions(TableOptions, total=False):
    limit: Time | None
    deadline: Time | None
    overhead: Time | None
    min_cutoff: Time | None
    strategy: str | Iterable[str]
    instance: str | None
    engine: str | None


def analyze(
    times: FilePath | Iterable[Any],
    timed_out: Iterable[bool] | None = None,
    **options: Unpack[AnalyzeOptions],
) -> Report:
    """Tells whether restarts help, and which strategy to use, as `tailcut analyze` does.

    `times` are the lengths of runs with different seeds: a list, an array or a column. A data
    frame is read as its CSV would be, and a path as a file or a folder of logs.

    `timed_out` says for each run whether it was stopped. With `limit`, so was each run that is at
    least that long, infinite or missing. Labels that are names, as in a dictionary by file, tell
    instances apart.
    """
    if not (isinstance(times, str | bytes | os.PathLike) or is_frame(times)):
        options["column"] = "1"
    words = flags(options, AnalyzeOptions.__optional_keys__)
    return Report._of(_native.analyze(_given(times, timed_out, options.get("limit")), words))


def _given(times: Any, timed_out: Iterable[bool] | None, limit: Time | None) -> _native.Times:
    is_path = isinstance(times, str | bytes | os.PathLike)
    if timed_out is not None and (is_path or is_frame(times)):
        raise TypeError("`timed_out` goes with a list of times; a table has `status_column`")
    if is_path:
        return _native.Times.file(existing(times))
    if is_frame(times):
        is_numbered = not any(times.index.names) and times.index.dtype.kind in "iu"
        return _native.Times.csv(times.to_csv(index=not is_numbered))
    values = times.values() if isinstance(times, dict) else times
    lengths = [_length(value, place, limit) for place, value in enumerate(values)]
    # A column's name may tell its unit, as in `time_ms`.
    name = getattr(times, "name", None)
    heading = name if isinstance(name, str) and name[:1].isalpha() else "time"
    columns: list[list[object]] = [[heading, *lengths]]
    if timed_out is not None:
        marks = list(timed_out)
        if len(marks) != len(lengths):
            raise _native.Error(f"there are {len(lengths)} times, and `timed_out` has {len(marks)}")
        if any(is_missing(mark) or mark not in (0, 1) for mark in marks):
            raise _native.Error("`timed_out` must be True or False for each run")
        columns.append(["timed_out", *map(int, marks)])
    labels = list(times.keys()) if hasattr(times, "keys") else []
    if labels and all(isinstance(label, str | os.PathLike) for label in labels):
        columns.append(["label", *labels])
    return _native.Times.csv(csv_text(zip(*columns, strict=True)))


def _length(value: Any, place: int, limit: Time | None) -> str:
    if type(value).__name__ == "timedelta64":
        value = value.astype("timedelta64[us]").item()
    if not (is_missing(value) or isinstance(value, str | timedelta)):
        try:
            value = float(value)
        except TypeError:
            raise TypeError(f"times[{place}] is {value!r}, which is no number") from None
        if value < 0:
            raise _native.Error(f"times[{place}] is {value}, and no run is shorter than 0")
    if not is_missing(value) and value != math.inf:
        return text(value)
    if limit is None:
        raise _native.Error(
            f"times[{place}] is {value}; if that run timed out give `limit`, and else leave it out"
        )
    return "inf"
