"""From an index and known pairs to a model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from sprint_stream.core.files import written_whole
from sprint_stream.core.progress import ProgressCallback, Stage
from sprint_stream.core.resources import MB, Resources
from sprint_stream.indexing import HspIndex
from sprint_stream.ranking.algebra import Floats, adjacency
from sprint_stream.ranking.calibration import CLASSES, SELF, fit_calibration
from sprint_stream.ranking.descriptors import describe_proteins
from sprint_stream.ranking.embeddings import fit_embeddings
from sprint_stream.ranking.evidence import Evidence
from sprint_stream.ranking.examples import (
    KNOWN,
    MATCHED,
    RANDOM,
    Examples,
    held_out_examples,
    inner_folds,
)
from sprint_stream.ranking.homology import Relatives, find_relatives, with_family
from sprint_stream.ranking.model import Model, model_key
from sprint_stream.ranking.weighing import auroc, fit_perceptrons
from sprint_stream.sampling import Pairs, distinct_pairs
from sprint_stream.scoring import Similarity

_SCORING_BYTES = 48 * MB


def train_model(
    index: HspIndex,
    similarity: Similarity,
    known: Pairs,
    prevalence: float,
    resources: Resources,
    progress: ProgressCallback,
) -> Model:
    key, known = model_key(similarity, known), distinct_pairs(known)
    # Self-interactions stay out of the network, so all of them are held out for calibration.
    with_itself = known[:, 0] == known[:, 1]
    binds_itself, known = known[with_itself, 0], known[~with_itself]
    lengths = similarity.lengths.astype(np.int64)
    # With more threads, BLAS would round differently.
    with threadpool_limits(1):
        relatives, descriptors = _proteins(index, similarity, resources.scratch, progress)
        folds = inner_folds(known, len(lengths))
        stage = Stage(progress, "Learning", len(folds) + 2)
        parts, scoring = [], replace(resources, memory=_SCORING_BYTES)
        for seed, fold in enumerate(folds):
            parts.append(held_out_examples(fold, seed, similarity, relatives, descriptors, scoring))
            stage.advance()
        embeddings = fit_embeddings(descriptors, adjacency(known, len(lengths)))
        stage.advance()
        examples = Examples.joined(parts)
        del descriptors, folds, parts
        with_partners, without_partners, outputs = fit_perceptrons(examples)

        members = np.union1d(known, binds_itself)
        own = Evidence(known, lengths, relatives, embeddings).features(members, members)
        fair = examples.roles != MATCHED
        outputs = np.r_[outputs[fair], with_partners(own)]
        labels = np.r_[examples.roles[fair] == KNOWN, np.isin(members, binds_itself)]
        classes = np.r_[examples.classes[fair], np.full(len(members), SELF)]
        calibration = fit_calibration(outputs, labels, classes)
    typical = np.array([_typical(examples, x) for x in range(SELF)] + [np.median(own, axis=1)])
    held_out = [_judge(outputs[classes == x], labels[classes == x]) for x in range(len(CLASSES))]
    stage.advance()
    return Model(
        key=key,
        prevalence=prevalence,
        known=known,
        lengths=lengths,
        relatives=relatives,
        embeddings=embeddings,
        with_partners=with_partners,
        without_partners=without_partners,
        calibration=calibration,
        typical=typical,
        held_out=np.array(held_out, np.float64),
    )


def _proteins(
    index: HspIndex, similarity: Similarity, scratch: Path, progress: ProgressCallback
) -> tuple[Relatives, Floats]:
    """What does not depend on the known pairs. The folds of an evaluation share it."""
    path = scratch / f"proteins-{similarity.key}.npz"
    if not path.exists():
        relatives = find_relatives(similarity)
        descriptors = with_family(describe_proteins(index, progress), relatives)
        with written_whole(path, durable=False) as file:
            np.savez(file, descriptors=descriptors, **vars(relatives))
        return relatives, descriptors
    with np.load(path) as saved:
        return Relatives(saved["proteins"], saved["weights"]), saved["descriptors"]


def _typical(examples: Examples, pair_class: int) -> NDArray[np.float32]:
    chosen = (examples.roles == RANDOM) & (examples.classes == pair_class)
    features = examples.features[:, chosen] if chosen.any() else examples.features
    typical: NDArray[np.float32] = np.median(features, axis=1)
    return typical


def _judge(outputs: NDArray[np.float64], labels: NDArray[np.bool_]) -> tuple[int, int, float]:
    return int(labels.sum()), int((~labels).sum()), auroc(labels, outputs)
