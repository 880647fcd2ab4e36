import numpy as np
import pytest

from sprint_stream.sampling import (
    contains,
    degrees,
    distinct_pairs,
    draw_negatives,
    negatives_by_class,
    pair_classes,
    protein_folds,
)
from tests.evaluation.networks import PROTEINS, network_with_hubs

KNOWN = network_with_hubs(0)


def first_fold_with_negatives(sampling, ratio):
    fold = next(protein_folds(KNOWN, PROTEINS, 5, seed=0))
    seen = degrees(fold.training, PROTEINS)
    rng = np.random.default_rng(0)
    return fold.test, negatives_by_class(fold.test, seen, KNOWN, sampling, ratio, rng), seen


def test_a_protein_that_binds_itself_has_one_partner_more():
    assert degrees(np.array([[0, 0], [0, 1]]), 3).tolist() == [2, 1, 0]


@pytest.mark.parametrize("folds", [2, 5, 10])
def test_every_fold_has_all_three_classes_and_never_trains_on_its_test(folds):
    tested = []
    for fold in protein_folds(KNOWN, PROTEINS, folds, seed=1):
        assert not contains(fold.training, fold.test).any()
        assert set(pair_classes(fold.test, degrees(fold.training, PROTEINS))) == {1, 2, 3}
        tested.append(fold.test)
    assert len(tested) == folds
    assert np.array_equal(distinct_pairs(np.concatenate(tested)), KNOWN[KNOWN[:, 0] != KNOWN[:, 1]])


def test_folds_depend_on_the_seed_but_not_on_the_order_of_the_pairs():
    def test_pairs(known, seed):
        return next(protein_folds(known, PROTEINS, 5, seed)).test.tolist()

    assert test_pairs(KNOWN, 1) == test_pairs(KNOWN[::-1, ::-1], 1)
    assert test_pairs(KNOWN, 1) != test_pairs(KNOWN, 2)


@pytest.mark.parametrize("sampling", ["random", "degree"])
@pytest.mark.parametrize("ratio", [0.5, 1, 3])
def test_negatives_are_new_distinct_pairs_at_the_ratio_in_each_class(sampling, ratio):
    positives, negatives, seen = first_fold_with_negatives(sampling, ratio)
    assert len(distinct_pairs(negatives)) == len(negatives)
    assert not contains(KNOWN, negatives).any()
    assert (negatives[:, 0] != negatives[:, 1]).all()
    assert np.isin(negatives, KNOWN).all()
    wanted = np.round(ratio * np.bincount(pair_classes(positives, seen)))
    assert np.bincount(pair_classes(negatives, seen)).tolist() == wanted.tolist()


@pytest.mark.parametrize("ratio", [1, 2])
def test_negatives_matched_by_degree_use_each_protein_as_the_positives_do(ratio):
    def mismatch(sampling):
        positives, negatives, _ = first_fold_with_negatives(sampling, ratio)
        difference = ratio * degrees(positives, PROTEINS) - degrees(negatives, PROTEINS)
        return np.abs(difference).sum() / negatives.size

    assert mismatch("degree") < 0.05
    assert mismatch("random") > 0.5


def test_a_network_with_few_free_pairs_gives_those():
    proteins = np.arange(3)
    known = np.array([[0, 1], [2, 1]])
    drawn = draw_negatives(proteins, proteins, 10, known, np.random.default_rng(0))
    assert drawn.tolist() == [[0, 2]]
