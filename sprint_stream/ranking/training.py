"""From an index and known pairs to a model."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from sprint_stream.core.files import fingerprint, written_whole
from sprint_stream.core.progress import ProgressCallback, Stage
from sprint_stream.indexing import HspIndex
from sprint_stream.ranking.algebra import Floats, adjacency
from sprint_stream.ranking.bilinear import fit_embeddings
from sprint_stream.ranking.calibration import CLASSES, SELF, fit_calibration
from sprint_stream.ranking.descriptors import describe_proteins
from sprint_stream.ranking.evidence import Evidence
from sprint_stream.ranking.examples import (
    KNOWN,
    MATCHED,
    RANDOM,
    RANDOM_RATIO,
    Examples,
    held_out_examples,
    inner_folds,
)
from sprint_stream.ranking.homology import find_relatives
from sprint_stream.ranking.model import Model
from sprint_stream.ranking.perceptron import Perceptron, fit_perceptron
from sprint_stream.sampling import Pairs, distinct_pairs
from sprint_stream.scoring import Similarity

# Part of the key. Raise it with any change to what is learned, and stored models are trained again.
_DESIGN = 1
_MEMBERS = 3
# For each class, the share of the perceptron's negatives that are drawn at random.
_RANDOM_SHARE = np.array([0.5, 0.5, 0.25])


def model_key(similarity: Similarity, known: Pairs) -> str:
    return fingerprint(_DESIGN, similarity.key, distinct_pairs(known))


def train_model(
    index: HspIndex,
    similarity: Similarity,
    known: Pairs,
    prevalence: float,
    scratch: Path,
    progress: ProgressCallback,
) -> Model:
    key, known = model_key(similarity, known), distinct_pairs(known)
    # Self-interactions stay out of the network, so all of them are held out for calibration.
    with_itself = known[:, 0] == known[:, 1]
    binds_itself, known = known[with_itself, 0], known[~with_itself]
    lengths = similarity.lengths.astype(np.int64)
    # With more threads, BLAS would round differently.
    with threadpool_limits(1):
        relatives = find_relatives(similarity)
        descriptors = _descriptors(index, scratch, progress)
        folds = inner_folds(known, len(lengths))
        stage = Stage(progress, "Learning", len(folds) + 2)
        parts = []
        for seed, fold in enumerate(folds):
            parts.append(held_out_examples(fold, lengths, relatives, descriptors, seed))
            stage.advance()
        broad, fine = fit_embeddings(descriptors, adjacency(known, len(lengths)))
        stage.advance()
        examples = Examples.joined(parts)
        del descriptors, folds, parts
        perceptron, outputs = _cross_fit(examples)

        members = np.union1d(known, binds_itself)
        own = Evidence(known, lengths, relatives, broad, fine).features(members, members)
        fair = examples.roles != MATCHED
        outputs = np.r_[outputs[fair], perceptron(own)]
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
        broad=broad,
        fine=fine,
        perceptron=perceptron,
        calibration=calibration,
        typical=typical,
        held_out=np.array(held_out, np.float64),
    )


def _descriptors(index: HspIndex, scratch: Path, progress: ProgressCallback) -> Floats:
    """They do not depend on the known pairs, so the folds of an evaluation share them."""
    path = scratch / f"descriptors-{index.key}.npy"
    if not path.exists():
        with written_whole(path, durable=False) as file:
            np.save(file, describe_proteins(index, progress))
    descriptors: Floats = np.load(path)
    return descriptors


def _cross_fit(examples: Examples) -> tuple[Perceptron, NDArray[np.float64]]:
    """The mean of a few perceptrons, and each example's output from the one that never saw it."""
    shares = _RANDOM_SHARE[examples.classes]
    chances = np.choose(examples.roles, [1, 1 - shares, shares / RANDOM_RATIO])
    taught = np.random.default_rng(0).random(len(chances)) < chances
    # By the pair, since one pair may be an example in several folds.
    unseen_by = (examples.a + examples.b) % _MEMBERS
    members, outputs = [], np.empty(len(taught))
    for member in range(_MEMBERS):
        unseen = unseen_by == member
        seen = taught & ~unseen
        labels = examples.roles[seen] == KNOWN
        members.append(fit_perceptron(examples.features[:, seen], labels, member))
        outputs[unseen] = members[-1](examples.features[:, unseen])
    return Perceptron.mean_of(members), outputs


def _typical(examples: Examples, pair_class: int) -> NDArray[np.float32]:
    chosen = (examples.roles == RANDOM) & (examples.classes == pair_class)
    features = examples.features[:, chosen] if chosen.any() else examples.features
    typical: NDArray[np.float32] = np.median(features, axis=1)
    return typical


def _judge(outputs: NDArray[np.float64], labels: NDArray[np.bool_]) -> tuple[int, int, float]:
    from sklearn.metrics import roc_auc_score

    positives, negatives = int(labels.sum()), int((~labels).sum())
    return positives, negatives, roc_auc_score(labels, outputs) if positives * negatives else np.nan
