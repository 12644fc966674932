"""Results: the object of `--json`, with its keys as attributes."""

import html
import json
import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any, Literal, Self

from . import _native


class InputWarning(UserWarning):
    """Something that was assumed or passed over, and may make a result wrong."""


class Record(dict[str, Any]):
    """A JSON object, whose keys are also its attributes."""

    def __getattr__(self, name: str) -> Any:
        if name in self:
            return self[name]
        if name in type(self).__annotations__:
            return None
        raise AttributeError(f"there is no `{name}`; there are {', '.join(self)}")

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]


class Report(Record):
    """A result. It prints as the command's text, and a notebook shows it as the command's page."""

    _text = ""
    _page: str | None = None

    @classmethod
    def _of(cls, output: _native.Output) -> Self:
        warn(output.remarks)
        report = cls(json.loads(output.json, object_hook=Record))
        report._text, report._page = output.text, output.page
        return report

    def to_html(self) -> str:
        """The report as HTML."""
        return self._page or f"<pre>{html.escape(repr(self))}</pre>"

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        if self._page is None:
            return self.to_html()
        # A frame keeps the page's styles out of the notebook.
        size = "width: 100%; height: 48em; border: 0"
        return f'<iframe sandbox style="{size}" srcdoc="{html.escape(self._page)}"></iframe>'


class SolveResult(Report):
    """An answer, which is true if it is SAT. A key that it lacks is None.

    That of a collection has only `results`, with an answer for each puzzle. It is true if all are.
    """

    status: Literal["SAT", "UNSAT", "UNKNOWN", "ERROR"]
    reason: str | None
    model: list[int] | None
    square: list[list[int]] | None
    failed: list[int] | None
    core: Record | None
    solutions: list[Any] | None
    count: int | None
    complete: bool | None
    projection: Record | None
    results: "list[SolveResult] | None"
    error: str | None
    calls: list[Record] | None
    stats: Record
    winner: Record | None

    @classmethod
    def _of(cls, output: _native.Output) -> Self:
        answer = super()._of(output)
        if answer.results:
            answer["results"] = [cls(result) for result in answer.results]
        return answer

    def __bool__(self) -> bool:
        return all(self.results) if self.results else self.status == "SAT"

    def __repr__(self) -> str:
        if self.results:
            counts = Counter(result.status for result in self.results).most_common()
            return f"{len(self.results)} puzzles: {', '.join(f'{n} {word}' for word, n in counts)}"
        if self.error:
            return f"ERROR: {self.error}"
        facts = [f"{self.status} after {self.stats.seconds:.3g} s"]
        if self.count is not None:
            facts.append(f"solutions: {self.count}{'' if self.complete else ' or more'}")
        if self.projection:
            count, source = len(self.projection.variables), self.projection.source
            facts.append(f"projected on {count} variables, by {source}")
        if self.failed:
            facts.append(f"failed assumptions: {self.failed}")
        if self.core:
            facts.append(f"a {'minimal ' if self.core.minimal else ''}core of {self.core.size}")
        if self.reason:
            facts.append(self.reason)
        square = self.square or (self.core.get("square") if self.core else None) or []
        cells = [["." if cell is None else str(cell) for cell in row] for row in square]
        width = max((len(cell) for row in cells for cell in row), default=0)
        rows = (" ".join(cell.rjust(width) for cell in row) for row in cells)
        return "\n".join(["; ".join(facts), *rows])


def warn(remarks: Iterable[str]) -> None:
    """Issues each remark as a warning about the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for remark in remarks:
        warnings.warn(
            remark.removeprefix("warning: ").removeprefix("note: "), InputWarning, stacklevel=level
        )
