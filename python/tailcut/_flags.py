"""Keyword arguments as flags, so that Python and the command line check them by the same rules."""

import math
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]
Time: TypeAlias = float | str | timedelta
"""Seconds, or text such as "10min"."""


def flags(options: Mapping[str, object], known: Iterable[str] | None = None) -> list[str]:
    """None, False and infinity give no flag, and a collection gives one for each of its items."""
    if known is not None and (unknown := sorted(set(options).difference(known))):
        raise TypeError(f"there is no option `{unknown[0]}`; there are {', '.join(sorted(known))}")
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):
            value = value.item()
        if isinstance(value, float) and value == math.inf:
            continue
        if value is True:
            words.append(flag)
        elif isinstance(value, Iterable) and not isinstance(value, str | bytes):
            words.extend(f"{flag}={text(item)}" for item in value)
        elif value is not None and value is not False:
            words.append(f"{flag}={text(value)}")
    return words


def existing(path: FilePath | bytes) -> str:
    """Raises `FileNotFoundError` and its kin, as `open` would."""
    os.stat(path)
    return os.fsdecode(path)


def text(value: object) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds()}s"
    return os.fsdecode(value) if isinstance(value, os.PathLike | bytes) else str(value)
