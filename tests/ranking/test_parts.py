"""Each stage against a plain statement of what it computes."""

import numpy as np
import pytest
from scipy import sparse
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from sprint_stream._kernels import confidence as kernel
from sprint_stream.ranking.algebra import adjacency, unit_rows
from sprint_stream.ranking.calibration import fit_calibration, log_odds
from sprint_stream.ranking.embeddings import fit_embeddings
from sprint_stream.ranking.perceptron import Perceptron
from sprint_stream.sampling import distinct_pairs


@pytest.mark.parametrize("density", [0, 0.2])
def test_paths_are_cells_of_a_matrix_product(density):
    rng = np.random.default_rng(0)
    x, y, z = (rng.integers(1, 9, (3, 30, 30)) * (rng.random((3, 30, 30)) < density)).astype("i4")
    first, middle, last = map(sparse.csr_array, (x, y, z))
    a, b = rng.integers(30, size=(2, 400))
    reached, out = np.zeros(30, np.int64), np.empty(400, np.float32)
    for ending, expected in ((last, x @ y @ z.T), (None, x @ y)):
        kernel.sum_paths(first, middle, ending, a, b, reached, out)
        np.testing.assert_array_equal(out, expected[a, b])
        assert not reached.any()


def test_products_of_rows_are_the_exact_ones_rounded_once():
    rng = np.random.default_rng(0)
    rows = unit_rows(rng.normal(size=(20, 61)))
    a, b = rng.integers(20, size=(2, 200))
    out = np.empty(200, np.float32)
    kernel.dot_rows(rows, rows, a, b, out)
    np.testing.assert_array_equal(out, (rows.astype(int) @ rows.T)[a, b].astype(np.float32))


def test_a_mean_of_perceptrons_gives_the_mean_of_their_outputs():
    rng = np.random.default_rng(0)
    shapes = [(5, 7), 5, 5]
    members = [Perceptron(*(rng.standard_normal(x, "f4") for x in shapes)) for _ in range(3)]
    features = rng.standard_normal((7, 75), "f4")
    outputs = [x.votes @ np.maximum(x.weights @ features + x.biases[:, None], 0) for x in members]
    np.testing.assert_allclose(Perceptron.mean_of(members)(features), np.mean(outputs, 0), 0, 1e-5)


def test_each_class_is_calibrated_by_itself_whatever_its_share_of_positives():
    rng = np.random.default_rng(0)
    separations = np.array([2.0, 1.0, 0.0])

    def draw(count, share):
        classes, labels = rng.integers(3, size=count), rng.random(count) < share
        return rng.normal(size=count) + separations[classes] * labels, labels, classes

    calibration = fit_calibration(*draw(60_000, 0.3))
    outputs, labels, classes = draw(600_000, 0.05)
    confidences = expit(calibration.log_ratios(outputs, classes) + log_odds(0.05))
    for pair_class in range(3):
        own = np.flatnonzero(classes == pair_class)
        for part in np.split(own[np.argsort(outputs[own])], [120_000, 180_000]):
            assert confidences[part].mean() == pytest.approx(labels[part].mean(), rel=0.15)
    assert (np.diff(calibration.heights) > 0).all()


def test_that_opposites_bind_is_learned_for_proteins_without_partners():
    rng = np.random.default_rng(0)
    descriptors = rng.standard_normal((300, 10), "f4")
    pairs = distinct_pairs(rng.integers(300, size=(6000, 2)))
    opposite = descriptors[pairs, 0].prod(axis=1) < 0
    known, unseen = pairs[opposite & (pairs < 200).all(axis=1)], (pairs >= 200).all(axis=1)
    fitted = fit_embeddings(descriptors, adjacency(known, 300))
    left, right = fitted.fine[pairs[unseen].T].astype(int)
    assert roc_auc_score(opposite[unseen], (left * fitted.signs * right).sum(axis=1)) > 0.9
