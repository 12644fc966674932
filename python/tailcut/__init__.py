"""A SAT and Latin square solver that watches its own runs, and restarts, switches or races them.

>>> import tailcut
>>> tailcut.solve([[1, 2], [-1]]).model
[-1, 2]

A keyword is the flag of the same name, and a result's attributes are the keys of `--json`.
"""

from ._analyze import analyze
from ._native import Error, __version__
from ._portfolio import Portfolio
from ._restart import RestartResult, collect, restart, train
from ._result import InputWarning, Report, SolveResult
from ._solve import predict, solve

__all__ = [
    "Error",
    "InputWarning",
    "Portfolio",
    "Report",
    "RestartResult",
    "SolveResult",
    "__version__",
    "analyze",
    "collect",
    "predict",
    "restart",
    "solve",
    "train",
]
