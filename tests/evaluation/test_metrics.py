import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import (
    average_precision_score,
    precision_recall_fscore_support,
    roc_auc_score,
    roc_curve,
)

from sprint_stream.evaluation.calibration import calibration_bins
from sprint_stream.evaluation.intervals import aupr_interval, auroc_interval
from sprint_stream.evaluation.metrics import MAX_POINTS, SPECIFICITIES, Curve

tied_scores = st.lists(st.sampled_from([0, 0, 0, 0, 0.5, 1, 2, 2.5, 7]), min_size=1, max_size=40)


def mostly_zero(rng, size):
    labels = np.arange(size) % 3 == 0
    return labels, np.maximum(rng.normal(labels - 0.5), 0).round(2)


@given(tied_scores, tied_scores)
def test_areas_equal_scikit_learns_on_ties(positives, negatives):
    labels = [True] * len(positives) + [False] * len(negatives)
    scores = positives + negatives
    curve = Curve.of(labels, scores)
    assert curve.auroc == pytest.approx(roc_auc_score(labels, scores), abs=1e-12)
    assert curve.aupr == pytest.approx(average_precision_score(labels, scores), abs=1e-12)


@pytest.mark.parametrize("specificity", SPECIFICITIES)
def test_a_cutoff_is_the_most_sensitive_one_that_keeps_its_specificity(specificity):
    labels, scores = mostly_zero(np.random.default_rng(1), 6000)
    cutoff = Curve.of(labels, scores).cutoff(specificity)
    false_rate, true_rate, _ = roc_curve(labels, scores, drop_intermediate=False)
    assert cutoff.sensitivity == true_rate[false_rate <= 1 - specificity + 1e-12].max()
    taken = scores >= cutoff.score
    expected = precision_recall_fscore_support(labels, taken, average="binary")[:3]
    assert (cutoff.precision, cutoff.sensitivity, cutoff.f1) == pytest.approx(expected)
    assert cutoff.false_positives == (taken & ~labels).sum()


def test_a_tie_is_never_split_to_reach_a_specificity():
    cutoff = Curve.of([True] * 5 + [False] * 100, np.zeros(105)).cutoff(0.95)
    assert (cutoff.score, cutoff.sensitivity, cutoff.precision) == (None, 0, None)


def test_thinned_curves_keep_their_areas():
    labels, scores = mostly_zero(np.random.default_rng(2), 30_000)
    curve = Curve.of(labels, scores * np.random.default_rng(3).uniform(1, 1.1, len(scores)))
    for points, area in [
        (curve.roc_points(), curve.auroc),
        (curve.precision_recall_points(), curve.aupr),
    ]:
        x, y = np.array(points).T
        assert len(points) <= MAX_POINTS
        assert (x[0], x[-1]) == (0, 1)
        assert np.trapezoid(y, x) == pytest.approx(area, abs=0.002)


@pytest.mark.parametrize(("area", "interval"), [("auroc", auroc_interval), ("aupr", aupr_interval)])
@pytest.mark.parametrize("protein_effect", [0, 1])
def test_intervals_cover_the_truth_also_when_pairs_share_proteins(area, interval, protein_effect):
    rng = np.random.default_rng(4)

    def experiment(proteins, size):
        pairs = rng.integers(proteins, size=(size, 2))
        labels = np.arange(size) % 2 == 0
        ease = protein_effect * rng.normal(size=proteins)[pairs].sum(axis=1)
        return Curve.of(labels, np.maximum(rng.normal(labels * (1 + ease)), 0)), pairs

    truth = getattr(experiment(100_000, 200_000)[0], area)
    intervals = [interval(*experiment(100, 1500)) for _ in range(300)]
    assert 0.91 <= np.mean([low <= truth <= high for low, high in intervals]) <= 0.99


def test_a_perfect_ranking_of_few_pairs_is_not_taken_for_certain():
    pairs = np.arange(8).reshape(4, 2)
    low, high = auroc_interval(Curve.of([1, 1, 0, 0], [4, 3, 2, 1]), pairs)
    assert low < 0.5
    assert high == 1


def test_calibration_allows_for_a_test_set_that_is_rich_in_positives():
    rng = np.random.default_rng(5)
    confidences = rng.beta(0.2, 4, 400_000)
    labels = rng.random(len(confidences)) < confidences
    tested = labels | (rng.random(len(labels)) < 0.1)

    def largest_error(claimed):
        bins = calibration_bins(labels[tested], claimed[tested], prevalence=labels.mean())
        return max(abs(b.observed - b.confidence) for b in bins if b.pairs > 1000)

    assert largest_error(confidences) < 0.03
    assert largest_error(np.sqrt(confidences)) > 0.2


def test_the_published_scores_give_the_published_areas(shared_data):
    path = shared_data / "yeast" / "published_scores.tsv"
    curve = Curve.of(*np.loadtxt(path, skiprows=1, usecols=(2, 3), unpack=True))
    assert (round(curve.auroc, 4), round(curve.aupr, 3)) == (0.7801, 0.803)
