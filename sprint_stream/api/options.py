"""The keywords that verbs share. None always stands for the default."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Self, TypedDict

from sprint_stream.core import defaults
from sprint_stream.core.errors import InputError
from sprint_stream.core.progress import ProgressCallback, silent

FilePath = str | os.PathLike[str]
AliasSource = FilePath | Mapping[str, str] | Iterable[tuple[str, str]]

MAX_THREADS = 4096
MAX_T_HC = 2**31 - 1
_SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i?))?b?\s*", re.IGNORECASE)


class ComputeOptions(TypedDict, total=False):
    """What a command may use. No result depends on these."""

    memory: str | int | None
    threads: int | None
    scratch: FilePath | None
    dask: str | None
    backend: str | None
    progress: ProgressCallback | None


class SearchOptions(ComputeOptions, total=False):
    search: str | None
    strict: bool | None


class MethodOptions(TypedDict, total=False):
    """What decides which HSPs exist."""

    seeds: Sequence[str] | None
    matrix: FilePath | None
    k: int | None
    t_hit: int | None
    t_sim: int | None


class ReadingOptions(TypedDict, total=False):
    """How known pairs are read and matched to the proteins."""

    aliases: AliasSource | None
    known_format: str | None
    min_confidence: float | None
    systems: Sequence[str] | None
    min_publications: int | None
    allow_unmatched: bool | None
    strict: bool | None


class RankingOptions(TypedDict, total=False):
    """How pairs are scored, and which are kept."""

    t_hc: int | None
    top: str | int | None
    min_score: float | None
    all: bool | None
    ranker: str | None
    prevalence: float | None
    among: str | None
    between: Sequence[str] | None


class IndexOptions(MethodOptions, SearchOptions, total=False):
    pass


class PredictOptions(RankingOptions, ReadingOptions, ComputeOptions, total=False):
    pass


class RunOptions(IndexOptions, PredictOptions, total=False):
    pass


class AddOptions(ReadingOptions, SearchOptions, total=False):
    pass


class QuestionOptions(ComputeOptions, total=False):
    ranker: str | None
    prevalence: float | None
    aliases: AliasSource | None
    allow_unmatched: bool | None
    strict: bool | None


def parse_memory(size: str | int) -> int:
    """Bytes, from a number of them or from text such as "512MB" (decimal) or "2GiB" (binary)."""
    match = _SIZE.fullmatch(str(size)[:40])
    if match is None:
        raise InputError(f"--memory is {size!r}. Give a size such as 512MB or 4GB.")
    number, prefix, binary = match.groups()
    power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
    return round(float(number) * float(1024 if binary else 1000) ** power)


def whole_number(flag: str, value: Any, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(f"{flag} is {value!r}. Give a whole number from {least} to {most:,}.")
    return int(value)


def _number(flag: str, value: Any) -> float:
    if not isinstance(value, Real) or not math.isfinite(value) or value < 0:
        raise InputError(f"{flag} is {value!r}. Give a number that is not negative.")
    return float(value)


def _choice(flag: str, value: Any, choices: Sequence[str]) -> Any:
    if value not in choices:
        raise InputError(f"{flag} is {value!r}. Choose one of {', '.join(choices)}.")
    return value


def _tidy(name: str, value: Any) -> Any:
    """The value of a keyword in its one internal form."""
    flag = "--" + name.replace("_", "-")
    match name:
        case "memory":
            return parse_memory(value)
        case "scratch":
            return Path(value).absolute()
        case "threads":
            return whole_number(flag, value, 1, MAX_THREADS)
        case "t_hc" | "min_publications":
            return whole_number(flag, value, 0, MAX_T_HC)
        case "k" | "t_hit" | "t_sim" if isinstance(value, Integral):
            return int(value)  # `Method` knows their ranges.
        case "k" | "t_hit" | "t_sim":
            raise InputError(f"{flag} is {value!r}. Give a whole number.")
        case "min_score" | "min_confidence" | "prevalence":
            return _number(flag, value)
        case "backend":
            return _choice(flag, value, defaults.BACKENDS)
        case "search":
            return _choice(flag, value, defaults.SEARCHES)
        case "ranker":
            return _choice(flag, value, defaults.RANKERS)
        case "seeds" | "systems" | "between":
            return (value,) if isinstance(value, str) else tuple(value)
    return value


@dataclass(frozen=True)
class Options:
    """The keywords of one call, checked and with their defaults."""

    memory: int = parse_memory(defaults.MEMORY)
    threads: int | None = None
    scratch: Path | None = None
    dask: str | None = None
    backend: str = "auto"
    progress: ProgressCallback = silent

    seeds: tuple[str, ...] = defaults.SEEDS
    matrix: FilePath = defaults.MATRIX
    k: int = defaults.K
    t_hit: int = defaults.T_HIT
    t_sim: int = defaults.T_SIM
    search: str = "auto"

    aliases: AliasSource | None = None
    known_format: str | None = None
    min_confidence: float | None = None
    systems: tuple[str, ...] = ()
    min_publications: int = 1
    allow_unmatched: bool = False
    strict: bool = False

    t_hc: int = defaults.T_HC
    top: str | int | None = None
    min_score: float | None = None
    all: bool = False
    ranker: str | None = None
    prevalence: float | None = None
    among: str | None = None
    between: tuple[str, ...] | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any], allowed: type) -> Self:
        """`allowed` is the TypedDict that the verb declares for its keywords."""
        if unknown := sorted(given.keys() - allowed.__annotations__.keys()):
            raise TypeError(
                f"unexpected keyword argument {unknown[0]!r}; "
                f"the options here are {', '.join(sorted(allowed.__annotations__))}"
            )
        names = [field.name for field in fields(cls) if given.get(field.name) is not None]
        return cls(**{name: _tidy(name, given[name]) for name in names})

    def thread_count(self) -> int:
        import joblib

        return self.threads or int(joblib.cpu_count())
