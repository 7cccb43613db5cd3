"""Optimal matching under quotas and under uncertainty, with a proven bound.

>>> import pairwright as pw
>>> problem = pw.Matching([("Ada", "Ben", 3), ("Ben", "Cy", 5), ("Cy", "Dov", 3)])
>>> result = pw.solve(problem)
>>> result.value, result.pairs
(6.0, [('Ada', 'Ben'), ('Cy', 'Dov')])
>>> bool(pw.verify(problem, result))
True
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pairwright.api.approximate import approximate as approximate
    from pairwright.api.export import export as export
    from pairwright.api.problems import Matching as Matching
    from pairwright.api.problems import TwoStageMatching as TwoStageMatching
    from pairwright.api.problems import TwoStageTree as TwoStageTree
    from pairwright.api.results import Plan as Plan
    from pairwright.api.results import Result as Result
    from pairwright.api.results import load as load
    from pairwright.api.solve import solve as solve
    from pairwright.api.verify import verify as verify
    from pairwright.checker.report import Report as Report
    from pairwright.model.answers import Status as Status
    from pairwright.model.errors import InputError as InputError
    from pairwright.model.errors import InputWarning as InputWarning
    from pairwright.model.errors import NoAnswerError as NoAnswerError
    from pairwright.model.errors import VerificationError as VerificationError
    from pairwright.twostage.oracles.completion import Oracle as Oracle

__version__ = "0.2.0"

# Each public name, and the module that it is imported from on first use: `--help` need not wait for NumPy.
_HOMES = {
    "Matching": "api.problems",
    "TwoStageMatching": "api.problems",
    "TwoStageTree": "api.problems",
    "solve": "api.solve",
    "verify": "api.verify",
    "export": "api.export",
    "load": "api.results",
    "Result": "api.results",
    "Plan": "api.results",
    "Report": "checker.report",
    "approximate": "api.approximate",
    "Oracle": "twostage.oracles.completion",
    "Status": "model.answers",
    "InputError": "model.errors",
    "InputWarning": "model.errors",
    "NoAnswerError": "model.errors",
    "VerificationError": "model.errors",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'pairwright' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"pairwright.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*_HOMES, "__version__"]
