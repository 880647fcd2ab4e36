"""The settings that decide which HSPs exist."""

import re
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.alphabet import LETTERS
from sprint_stream.core.defaults import SEEDS, T_HIT, T_SIM, K
from sprint_stream.core.errors import InputError
from sprint_stream.core.files import fingerprint

MAX_K = 64
MAX_SEEDS = 64
MAX_SCORE = 127
MAX_THRESHOLD = 10_000


@dataclass(frozen=True)
class Matrix:
    """Symmetric substitution scores, with rows and columns in the order of `LETTERS`."""

    name: str = field(compare=False)
    scores: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        scores = np.array(self.scores)
        if np.abs(scores).max() > MAX_SCORE:
            raise InputError(
                f"{self.name}: scores must lie between -{MAX_SCORE} and {MAX_SCORE}. "
                "Scale the matrix and the thresholds down."
            )
        for row, column in np.argwhere(scores != scores.T)[:1]:
            first, second = LETTERS[row], LETTERS[column]
            raise InputError(
                f"{self.name}: {first} against {second} scores {scores[row, column]}, but "
                f"{second} against {first} scores {scores[column, row]}. Make the matrix symmetric."
            )

    def array(self) -> NDArray[np.int8]:
        return np.array(self.scores, dtype=np.int8)


@dataclass(frozen=True)
class Method:
    """Everything that indexing depends on. `t_hc` is not here: it belongs to scoring."""

    matrix: Matrix
    seeds: tuple[str, ...] = SEEDS
    k: int = K
    t_hit: int = T_HIT
    t_sim: int = T_SIM

    def __post_init__(self) -> None:
        if not 1 <= self.k <= MAX_K:
            raise InputError(f"--k is {self.k}. Choose a window length from 1 to {MAX_K}.")
        if not 1 <= len(self.seeds) <= MAX_SEEDS:
            raise InputError(f"There are {len(self.seeds)} seeds. Give from 1 to {MAX_SEEDS}.")
        for seed in self.seeds:
            self._check_seed(seed)
        for flag, value in (("--t-hit", self.t_hit), ("--t-sim", self.t_sim)):
            if abs(value) > MAX_THRESHOLD:
                raise InputError(
                    f"{flag} is {value}. Choose a score from -{MAX_THRESHOLD} to {MAX_THRESHOLD}."
                )

    def _check_seed(self, seed: str) -> None:
        if not re.fullmatch(r"[1*]*1[1*]*", seed):
            raise InputError(
                f"The seed {seed!r} cannot be used. Write 1 for each position that is scored "
                f"(at least one) and * for the others, in quotes: --seed '{SEEDS[0]}'."
            )
        if len(seed) > self.k:
            raise InputError(
                f"The seed {seed} spans {len(seed)} residues, so no window of {self.k} holds it. "
                "Give shorter seeds with --seed, or a larger --k."
            )

    @property
    def key(self) -> str:
        return fingerprint(self.matrix.scores, tuple(self.seeds), self.k, self.t_hit, self.t_sim)

    def as_json(self) -> dict[str, Any]:
        return {
            "matrix": self.matrix.name,
            "scores": [list(row) for row in self.matrix.scores],
            "seeds": list(self.seeds),
            "k": self.k,
            "t_hit": self.t_hit,
            "t_sim": self.t_sim,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        matrix = Matrix(data["matrix"], tuple(map(tuple, data["scores"])))
        return cls(matrix, tuple(data["seeds"]), data["k"], data["t_hit"], data["t_sim"])
