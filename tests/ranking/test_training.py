import numpy as np
import pytest
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

from sprint_stream.api import learned
from sprint_stream.core import extras
from sprint_stream.core.errors import InputError, ResourceError
from sprint_stream.core.progress import silent
from sprint_stream.ranking.descriptors import describe_proteins
from sprint_stream.sampling import contains, distinct_pairs
from tests.ranking.conftest import build_index


def new_pairs(proteins, known):
    pairs = np.column_stack(np.triu_indices(proteins, 1))
    return pairs[~contains(known, pairs)]


def test_true_pairs_that_were_not_given_come_first(world, ranker):
    pairs = new_pairs(world.proteins, world.known)
    assert roc_auc_score(contains(world.hidden, pairs), ranker.confidences(pairs)) > 0.95


def test_a_random_network_is_predicted_no_better_than_by_chance(world):
    rng = np.random.default_rng(0)
    edges = rng.permutation(distinct_pairs(rng.integers(world.proteins, size=(2600, 2))))
    known, unseen = edges[:1600], edges[1600:]
    model = world.train(known)

    # Had a training pair seen its own edge, these would be near 1.
    held_out = model.summary()["held_out"]
    for pair_class in ("C1", "C2", "C3"):
        assert held_out[pair_class]["auroc"] == pytest.approx(0.5, abs=0.07)
    pairs = new_pairs(world.proteins, known)
    confidences = world.ranker(model).confidences(pairs)
    assert roc_auc_score(contains(unseen, pairs), confidences) == pytest.approx(0.5, abs=0.04)
    assert np.quantile(confidences, [0.01, 0.99]) == pytest.approx(learned.PREVALENCE, rel=0.5)


def test_the_order_of_the_known_pairs_and_the_threads_of_blas_change_nothing(world, model):
    shuffled = np.random.default_rng(0).permutation(world.known)[:, ::-1]
    with threadpool_limits(3):
        again = world.train(shuffled)
    np.testing.assert_equal(again.arrays(), model.arrays())


def test_a_network_of_one_hub_still_gives_probabilities(world):
    star = np.column_stack([np.zeros(200, int), np.arange(1, 201)])
    confidences = world.ranker(world.train(star)).rows([0, 1, 239])
    assert ((confidences > 0) & (confidences < 1)).all()


def test_odd_sequences_are_described_by_finite_numbers(tmp_path):
    index, _ = build_index(tmp_path, ["M", "XX", "BZUOJ", "A" * 30, "X" * 70, "MKVLAW" * 20])
    assert np.isfinite(describe_proteins(index, silent)).all()


@pytest.mark.parametrize(
    ("known", "complaint"),
    [
        (np.empty((0, 2), int), "0 among 0 proteins"),
        (np.arange(398).reshape(-1, 2), "199 among 398 proteins"),
        (np.repeat(np.arange(500), 2).reshape(-1, 2), "0 among 0 proteins"),
        (np.column_stack(np.triu_indices(30, 1)), "435 among 30 proteins"),
        (np.column_stack(np.triu_indices(60, 1)), "Most pairs of these 60 proteins"),
    ],
)
def test_too_little_to_learn_from_is_refused_with_a_remedy(known, complaint):
    with pytest.raises(learned.TooFewPairsError, match=f"{complaint}.*--ranker sprint"):
        learned.check_learnable(known)


@pytest.mark.parametrize("prevalence", [0, 1, -0.1, 5, float("nan")])
def test_a_prevalence_that_is_no_share_is_refused(world, prevalence):
    with pytest.raises(InputError, match="--prevalence"):
        learned.check_learnable(world.known, prevalence)


def test_a_missing_extra_is_named(world, monkeypatch):
    monkeypatch.setattr(extras, "has_extra", lambda _: False)
    with pytest.raises(ResourceError, match=r"sprint-stream\[learn\]"):
        learned.check_learnable(world.known)
