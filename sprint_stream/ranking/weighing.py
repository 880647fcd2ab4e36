"""Fits the perceptrons, and gives each example an output from one that never saw it.

Against negatives drawn at random, a learner mostly finds well-studied proteins. Against negatives
matched by degree, it must find out who binds whom. Users need both, so it is taught a mixture.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import roc_auc_score

from sprint_stream.ranking.calibration import C3
from sprint_stream.ranking.evidence import FEATURES
from sprint_stream.ranking.examples import KNOWN, MATCHED, RANDOM, RANDOM_RATIO, Examples
from sprint_stream.ranking.logistic import fit_logistic
from sprint_stream.ranking.perceptron import Perceptron, fit_perceptron

Fitted: TypeAlias = tuple[Perceptron, NDArray[np.float64]]

_MEMBERS = 3
_RANDOM_SHARE = 0.7
# Fewer are left of a network in which hardly any protein has two partners.
_LEAST_EXAMPLES = 100

# C3 has few examples, and its proteins are often of families that no example has. So it gets a
# plain sum of the features that can only count in a pair's favour.
_C3_INPUTS = ("broad", "fine", "related", "relatives' pairs", "popularity")
_C3_PRIOR, _C3_PENALTY = 0.2, 30.0
_C3_RANDOM_SHARES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9)
_CLEAR_LEAD = 0.04


def fit_perceptrons(examples: Examples) -> tuple[Perceptron, Perceptron, NDArray[np.float64]]:
    """The perceptron for C1 and C2, the one for C3, and the held-out outputs."""
    outputs, in_c3 = np.empty(len(examples.roles)), examples.classes == C3
    with_partners, outputs[~in_c3] = _fit_with_partners(examples.where(~in_c3))
    without_partners, outputs[in_c3] = _fit_without_partners(examples.where(in_c3))
    return with_partners, without_partners, outputs


def auroc(labels: NDArray[np.bool_], outputs: NDArray[np.float64]) -> float:
    """One half, if there is nothing to tell apart."""
    return float(roc_auc_score(labels, outputs)) if 0 < labels.sum() < len(labels) else 0.5


def _fit_with_partners(examples: Examples) -> Fitted:
    if np.bincount(examples.roles, minlength=3)[[KNOWN, RANDOM]].min() < _LEAST_EXAMPLES:
        return _fit_sum(examples, _RANDOM_SHARE)
    chances = _weights(examples, _RANDOM_SHARE)
    taught = np.random.default_rng(0).random(len(chances)) < chances

    def fit(seen: NDArray[np.bool_], seed: int) -> Perceptron:
        chosen = seen & taught
        return fit_perceptron(examples.features[:, chosen], examples.roles[chosen] == KNOWN, seed)

    return _cross_fit(examples, fit)


def _fit_without_partners(examples: Examples) -> Fitted:
    """Leans on popularity no more than it takes to lead SPRINT with both kinds of negatives."""
    labels = examples.roles == KNOWN
    trials = [examples.roles != MATCHED, examples.roles != RANDOM]
    marks = [max(0.5, auroc(labels[x], examples.sprint_scores[x])) for x in trials]

    def lead(fitted: Fitted) -> float:
        aurocs = [auroc(labels[x], fitted[1][x]) for x in trials]
        return min(_CLEAR_LEAD, *np.subtract(aurocs, marks).tolist())

    return max((_fit_sum(examples, share) for share in _C3_RANDOM_SHARES), key=lead)


def _fit_sum(examples: Examples, random_share: float) -> Fitted:
    mixing = np.array([[feature == name for feature, _ in FEATURES] for name in _C3_INPUTS], float)
    if len(examples.roles):
        mixing /= (mixing @ examples.features).std(axis=1, keepdims=True) + 0.05
    inputs, weights = (mixing @ examples.features).T, _weights(examples, random_share)

    def fit(seen: NDArray[np.bool_], _: int) -> Perceptron:
        slopes, intercept = fit_logistic(
            inputs[seen],
            examples.roles[seen] == KNOWN,
            prior=np.full(len(mixing), _C3_PRIOR),
            penalty=_C3_PENALTY * np.eye(len(mixing)),
            least=0,
            weights=weights[seen],
        )
        return Perceptron.linear(slopes @ mixing, intercept)

    return _cross_fit(examples, fit)


def _weights(examples: Examples, random_share: float) -> NDArray[np.float64]:
    """All negatives together weigh as much as the known pairs."""
    by_role = {KNOWN: 1.0, MATCHED: 1 - random_share, RANDOM: random_share / RANDOM_RATIO}
    return np.array([by_role[role] for role in sorted(by_role)])[examples.roles]


def _cross_fit(examples: Examples, fit: Callable[[NDArray[np.bool_], int], Perceptron]) -> Fitted:
    # By the pair, since one pair may be an example in several folds.
    unseen_by = examples.tags % _MEMBERS
    members, outputs = [], np.empty(len(unseen_by))
    for member in range(_MEMBERS):
        unseen = unseen_by == member
        members.append(fit(~unseen, member))
        outputs[unseen] = members[-1](examples.features[:, unseen])
    return Perceptron.mean_of(members), outputs
