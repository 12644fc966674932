"""Lists, arrays and data frames as plain rows or CSV, without importing NumPy or pandas."""

import csv
import io
from collections.abc import Iterable
from typing import Any, TypedDict


class TableOptions(TypedDict, total=False):
    """The flags that settle doubts about a table of results."""

    column: str | None
    status_column: str | None
    instance_column: str | None
    success: Iterable[str | int]
    failure: Iterable[str | int]
    censored: Iterable[str | int]
    unit: str | None
    decimal: str | None


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_csv")


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or one of pandas' NA and NaT."""
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
