import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logit

from sprint_stream.api import learned
from sprint_stream.ranking import ranker as ranker_module
from sprint_stream.scoring import Selection, rank_pairs


def test_every_pair_has_one_probability_whichever_protein_comes_first(matrix):
    assert ((matrix > 0) & (matrix < 1)).all()
    np.testing.assert_array_equal(matrix, matrix.T)


def test_given_pairs_get_the_same_bits_in_any_order_and_batch(world, ranker, matrix, monkeypatch):
    monkeypatch.setattr(ranker_module, "_BATCH_PAIRS", 37)
    pairs = np.random.default_rng(0).integers(world.proteins, size=(500, 2))
    np.testing.assert_array_equal(ranker.confidences(pairs), matrix[tuple(pairs.T)])
    np.testing.assert_array_equal(ranker.rows([7]), matrix[[7]])
    assert ranker.confidences([]).shape == (0,)


@pytest.mark.parametrize(("threads", "panel_bytes"), [(1, 1), (3, 30_000)])
def test_a_ranking_holds_the_same_bits_on_any_threads_and_panels(
    world, ranker, matrix, monkeypatch, tmp_path, threads, panel_bytes
):
    monkeypatch.setattr(ranker_module, "_PANEL_BYTES", panel_bytes)
    scorer = pickle.loads(pickle.dumps(ranker.panel_scorer()))
    resources = replace(world.resources, threads=threads)
    ranked = np.concatenate(list(rank_pairs(scorer, Selection(top=None), tmp_path, resources)))
    assert len(ranked) == world.proteins * (world.proteins + 1) // 2
    np.testing.assert_array_equal(ranked["value"], matrix[ranked["a"], ranked["b"]])


def test_the_prevalence_multiplies_all_odds_alike(world, model, ranker, matrix):
    richer = world.ranker(model.with_prevalence(0.1))
    shifts = logit(richer.rows([0, 1])) - logit(matrix[:2])
    np.testing.assert_allclose(shifts, logit(0.1) - logit(learned.PREVALENCE))
    assert richer.panel_scorer().key != ranker.panel_scorer().key


def test_a_model_comes_back_from_plain_numbers(world, model, matrix):
    assert {array.dtype.kind for array in model.arrays().values()} <= set("iuf")
    stored = {
        name: np.frombuffer(array.tobytes(), array.dtype.str).reshape(array.shape)
        for name, array in model.arrays().items()
    }
    restored = learned.stored_model(stored, world.similarity, world.known)
    np.testing.assert_array_equal(world.ranker(restored).rows([3]), matrix[[3]])


def test_a_model_of_other_known_pairs_or_another_release_is_not_used(world, model):
    assert learned.stored_model(model.arrays(), world.similarity, world.known[1:]) is None
    foreign = {"key": np.frombuffer(b"0123abcd", np.uint8), "trees": np.zeros(3)}
    assert learned.stored_model(foreign, world.similarity, world.known) is None
    assert learned.stored_model({}, world.similarity, world.known) is None


def test_drivers_add_up_to_the_confidence_in_every_class(world, model, ranker, matrix):
    seen = np.unique(model.known)
    unseen = np.setdiff1d(np.arange(world.proteins), seen)
    pairs = {"C1": seen[:2], "C2": (unseen[0], seen[0]), "C3": unseen[:2], "self": (5, 5)}
    for pair_class, (a, b) in pairs.items():
        found = ranker.explain(a, b)
        parts = [driver.log_odds for driver in found.drivers]
        assert (found.pair_class, found.confidence) == (pair_class, matrix[a, b])
        assert found.baseline + sum(parts) == pytest.approx(logit(found.confidence))
        assert parts == sorted(parts, key=abs, reverse=True)


def test_no_network_drives_a_pair_of_proteins_without_partners(world, model, ranker):
    a, b = np.setdiff1d(np.arange(world.proteins), model.known)[:2]
    parts = {driver.name: driver.log_odds for driver in ranker.explain(a, b).drivers}
    assert parts["network"] == parts["partners"] == 0
    assert parts["sequences"] != 0
