"""Predict a whole interactome by the SPRINT method.

The names here are the public API, and nothing else is. Each is imported when it is first used, so
that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sprint_stream.core.version import VERSION

if TYPE_CHECKING:
    from sprint_stream.api.build import index, predict, run
    from sprint_stream.api.check import check
    from sprint_stream.api.demo import DemoPair, DemoResult, demo
    from sprint_stream.api.evaluate import evaluate
    from sprint_stream.api.explain import explain
    from sprint_stream.api.explanations import Driver, Evidence, Explanation, Site, Stretch
    from sprint_stream.api.export import Exported, export
    from sprint_stream.api.info import info
    from sprint_stream.api.maintain import add, remove, update
    from sprint_stream.api.partners import partners
    from sprint_stream.api.report import report
    from sprint_stream.api.results import (
        Check,
        Info,
        Partner,
        Partners,
        ScoredPair,
        Scores,
        Summary,
    )
    from sprint_stream.api.score import score
    from sprint_stream.api.sql import Rows, sql
    from sprint_stream.core.errors import (
        BusyError,
        DatabaseError,
        InputError,
        ResourceError,
        SprintError,
    )
    from sprint_stream.core.progress import Progress
    from sprint_stream.core.protein import Protein
    from sprint_stream.evaluation.results import Accuracy, Evaluation
    from sprint_stream.formats.account import Account, Tally

__version__ = VERSION

__all__ = [
    "Account",
    "Accuracy",
    "BusyError",
    "Check",
    "DatabaseError",
    "DemoPair",
    "DemoResult",
    "Driver",
    "Evaluation",
    "Evidence",
    "Explanation",
    "Exported",
    "Info",
    "InputError",
    "Partner",
    "Partners",
    "Progress",
    "Protein",
    "ResourceError",
    "Rows",
    "ScoredPair",
    "Scores",
    "Site",
    "SprintError",
    "Stretch",
    "Summary",
    "Tally",
    "add",
    "check",
    "demo",
    "evaluate",
    "explain",
    "export",
    "index",
    "info",
    "partners",
    "predict",
    "remove",
    "report",
    "run",
    "score",
    "sql",
    "update",
]

_NAMES_BY_MODULE = {
    "api.build": ("index", "predict", "run"),
    "api.check": ("check",),
    "api.demo": ("DemoPair", "DemoResult", "demo"),
    "api.evaluate": ("evaluate",),
    "api.explain": ("explain",),
    "api.explanations": ("Driver", "Evidence", "Explanation", "Site", "Stretch"),
    "api.export": ("Exported", "export"),
    "api.info": ("info",),
    "api.maintain": ("add", "remove", "update"),
    "api.partners": ("partners",),
    "api.report": ("report",),
    "api.results": ("Check", "Info", "Partner", "Partners", "ScoredPair", "Scores", "Summary"),
    "api.score": ("score",),
    "api.sql": ("Rows", "sql"),
    "core.errors": ("BusyError", "DatabaseError", "InputError", "ResourceError", "SprintError"),
    "core.progress": ("Progress",),
    "core.protein": ("Protein",),
    "evaluation.results": ("Accuracy", "Evaluation"),
    "formats.account": ("Account", "Tally"),
}

if not TYPE_CHECKING:  # A type checker would take this to mean that any name exists.

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
