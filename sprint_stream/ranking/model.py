"""All that was learned, as plain numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.files import fingerprint
from sprint_stream.ranking.calibration import CLASSES, Calibration
from sprint_stream.ranking.embeddings import Embeddings
from sprint_stream.ranking.homology import Relatives
from sprint_stream.ranking.perceptron import Perceptron
from sprint_stream.sampling import Pairs, distinct_pairs
from sprint_stream.scoring import Similarity

# Part of the key. Raise it with any change to what is learned, and stored models are trained again.
_DESIGN = 1
_PARTS = {
    "relatives": Relatives,
    "embeddings": Embeddings,
    "with_partners": Perceptron,
    "without_partners": Perceptron,
    "calibration": Calibration,
}
_TABLES = ("known", "lengths", "typical", "held_out")


@dataclass(frozen=True)
class Model:
    """Gives every pair its confidence without the index or the sequences."""

    # A fingerprint of what it was trained on.
    key: str
    prevalence: float
    # Distinct pairs of two proteins.
    known: NDArray[np.int64]
    lengths: NDArray[np.int64]
    relatives: Relatives
    embeddings: Embeddings
    # For pairs of C1 and C2 and a protein with itself; and for those of C3.
    with_partners: Perceptron
    without_partners: Perceptron
    calibration: Calibration
    # A row for each class: the median features of a pair drawn at random.
    typical: NDArray[np.float32]
    # A row for each class: held-out known pairs, pairs drawn at random, and their AUROC.
    held_out: NDArray[np.float64]

    def with_prevalence(self, prevalence: float) -> Self:
        return replace(self, prevalence=prevalence)

    def summary(self) -> dict[str, Any]:
        classes = {
            name: {"positives": int(positives), "negatives": int(negatives), "auroc": auroc}
            for name, (positives, negatives, auroc) in zip(
                CLASSES, self.held_out.tolist(), strict=True
            )
            if positives and negatives
        }
        return {"prevalence": self.prevalence, "known": len(self.known), "held_out": classes}

    def arrays(self) -> dict[str, NDArray[Any]]:
        arrays = {
            "key": np.frombuffer(self.key.encode("ascii"), np.uint8),
            "prevalence": np.array([self.prevalence]),
            **{name: getattr(self, name) for name in _TABLES},
        }
        for part, kind in _PARTS.items():
            for field in fields(kind):
                arrays[f"{part}.{field.name}"] = getattr(getattr(self, part), field.name)
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        parts = {
            part: kind(*(arrays[f"{part}.{field.name}"] for field in fields(kind)))
            for part, kind in _PARTS.items()
        }
        tables: dict[str, Any] = {name: arrays[name] for name in _TABLES}
        return cls(stored_key(arrays), float(arrays["prevalence"][0]), **tables, **parts)


def model_key(similarity: Similarity, known: Pairs) -> str:
    return fingerprint(_DESIGN, similarity.key, distinct_pairs(known))


def stored_key(arrays: Mapping[str, NDArray[Any]]) -> str:
    """The one array that a model of every release has."""
    return arrays["key"].tobytes().decode("ascii")
