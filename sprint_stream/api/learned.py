"""What the verbs need of the learned ranker. SciPy and scikit-learn are loaded only on use."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.core.extras import require_extra
from sprint_stream.core.progress import ProgressCallback
from sprint_stream.core.resources import Resources
from sprint_stream.indexing import HspIndex
from sprint_stream.ranking.limits import (
    LIBRARY_BYTES,
    TooFewPairsError,
    require_examples,
    training_memory,
)
from sprint_stream.sampling import Pairs
from sprint_stream.scoring import Similarity

if TYPE_CHECKING:
    from sprint_stream.ranking.model import Model
    from sprint_stream.ranking.ranker import Ranker

__all__ = ["LIBRARY_BYTES", "TooFewPairsError"]

# The share of all pairs that interact, unless the user says otherwise.
PREVALENCE = 0.003


def check_learnable(known: Pairs, prevalence: float | None = None) -> None:
    """Refuses, before any slow work, what `train` cannot do."""
    require_extra("learn", "The learned ranker")
    if prevalence is not None and not 0 < prevalence < 1:
        raise InputError(
            f"--prevalence is {prevalence}. Give the share of all pairs that interact, "
            f"above 0 and below 1, such as {PREVALENCE}."
        )
    require_examples(known)


def least_memory(proteins: int, known: int) -> int:
    return training_memory(proteins, known)


def train(
    index: HspIndex,
    similarity: Similarity,
    known: Pairs,
    resources: Resources,
    progress: ProgressCallback,
    prevalence: float | None = None,
) -> "Model":
    check_learnable(known, prevalence)
    from sprint_stream.ranking.training import train_model

    share = PREVALENCE if prevalence is None else prevalence
    return train_model(index, similarity, known, share, resources, progress)


def fold_confidences(
    index: HspIndex,
    similarity: Similarity,
    known: Pairs,
    pairs: Pairs,
    resources: Resources,
    progress: ProgressCallback,
    prevalence: float | None = None,
) -> NDArray[np.float64]:
    """The confidences of `pairs` under a model that is trained on `known` and then forgotten."""
    model = train(index, similarity, known, resources, progress, prevalence)
    return open_ranker(model, resources).confidences(pairs)


def stored_model(
    arrays: Mapping[str, NDArray[Any]], similarity: Similarity, known: Pairs
) -> "Model | None":
    """The model in these arrays, if this release trained it on just this evidence."""
    from sprint_stream.ranking.model import Model, model_key, stored_key

    current = bool(arrays) and stored_key(arrays) == model_key(similarity, known)
    return Model.from_arrays(arrays) if current else None


def open_ranker(model: "Model", resources: Resources) -> "Ranker":
    from sprint_stream.ranking.ranker import Ranker

    return Ranker(model, resources.scratch)
