"""The settings of indexing and of ranking, as options give them and the database keeps them."""

import shlex
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream.api.options import Options
from sprint_stream.core import defaults
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.scoring import Selection, parse_top


def method_of(options: Options) -> Method:
    matrix = read_matrix(options.matrix)
    return Method(matrix, options.seeds, options.k, options.t_hit, options.t_sim)


@dataclass(frozen=True)
class Ranking:
    """How the predictions are made. A `top` of None keeps every pair above zero."""

    t_hc: int
    top: str | None
    min_score: float | None
    ranker: str
    prevalence: float | None
    between: tuple[str, ...] | None

    @classmethod
    def of(cls, options: Options) -> Self:
        if options.all and options.top is not None:
            raise InputError("--all keeps every pair, so --top has no use. Give one of them.")
        if options.among is not None and options.between is not None:
            raise InputError("--among and --between exclude each other. Give one of them.")
        if options.between is not None and len(options.between) != 2:
            raise InputError("--between takes the names of two sets.")
        top = options.top
        if top is not None:
            parse_top(top)
        elif not options.all and options.min_score is None:
            top = defaults.TOP
        return cls(
            options.t_hc,
            None if top is None else str(top),
            options.min_score,
            chosen_ranker(options, "sprint"),
            options.prevalence,
            options.between if options.among is None else (options.among, options.among),
        )

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "between": data["between"] and tuple(data["between"])})

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def check_sets(self, sets: Collection[str], remedy: str = "Choose among them.") -> None:
        for name in self.between or ():
            if name not in sets:
                raise InputError(
                    f"The ranking asks for the set {name!r}, but the sets, which are named after "
                    f"their FASTA files, are {', '.join(map(repr, sets))}. {remedy}"
                )

    def selection(self, in_set: Callable[[str], NDArray[np.bool_]]) -> Selection:
        top = None if self.top is None else parse_top(self.top)
        between = self.between and (in_set(self.between[0]), in_set(self.between[1]))
        return Selection(top, defaults.PER_PROTEIN, self.min_score, between or None)

    def flags(self) -> list[str]:
        """The fewest words of a command line that ask for this ranking."""
        usual_top = defaults.TOP if self.min_score is None else None
        words = ["--all"] if self.top is None and self.min_score is None else []
        for flag, value, default in (
            ("--t-hc", self.t_hc, defaults.T_HC),
            ("--top", self.top, usual_top),
            ("--min-score", self.min_score, None),
            ("--ranker", self.ranker, "sprint"),
            ("--prevalence", self.prevalence, None),
        ):
            if value not in (None, default):
                words += [flag, str(value)]
        return words if self.between is None else [*words, "--between", *self.between]

    def advice(self) -> str:
        """How to ask for it again, since a bare `predict` goes back to the defaults."""
        return f"predict with {shlex.join(self.flags()) or 'no flags'}"


def chosen_ranker(options: Options, default: str) -> str:
    ranker = options.ranker or default
    if options.prevalence is not None and ranker != "learned":
        raise InputError("--prevalence belongs to the learned ranker. Add --ranker learned.")
    return ranker
