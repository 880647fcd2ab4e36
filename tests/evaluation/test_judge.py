import json

import numpy as np

from sprint_stream.evaluation.judge import cautions, judge
from sprint_stream.evaluation.results import Evaluation
from sprint_stream.evaluation.trials import Drawing, cross_validation, given_trial
from sprint_stream.sampling import contains
from tests.evaluation.networks import PROTEINS, example_evaluation, network_with_hubs

KNOWN = network_with_hubs(0)
BOTH = Drawing(("random", "degree"), ratio=1, seed=0)
NONE = Drawing((), ratio=1, seed=0)


def memory(training, pairs):
    return contains(training, pairs).astype(float)


def test_hubs_fool_random_negatives_but_not_those_matched_by_degree():
    results = judge(cross_validation(KNOWN, PROTEINS, 5, BOTH), {"sprint": memory})
    baseline = {(r.sampling, r.pair_class): r.auroc for r in results if r.predictor == "degree"}
    assert min(baseline["random", "C1"], baseline["random", "C2"]) > 0.7
    assert baseline["random", "C3"] == 0.5
    assert all(abs(baseline["degree", name] - 0.5) < 0.02 for name in ("C1", "C2", "C3", "all"))
    assert "On C1 and C2 with random negatives" in cautions(results, "sprint")[0]


def test_remembering_the_training_pairs_is_worth_nothing():
    results = judge(cross_validation(KNOWN, PROTEINS, 5, BOTH), {"sprint": memory})
    assert [r.auroc for r in results if r.predictor == "sprint"] == [0.5] * 8


def test_a_known_pair_that_is_tested_is_kept_out_of_training_whatever_its_label():
    known = np.array([[0, 1], [1, 2], [3, 4]])
    pairs, labels = np.array([[1, 0], [3, 4], [1, 5]]), np.array([True, False, True])
    trial = given_trial(known, 6, pairs, labels, NONE)
    assert trial.training.tolist() == [[1, 2]]
    assert trial.tests["given"].classes.tolist() == [2, 3, 2]


def test_a_class_without_negatives_has_no_result_and_that_is_said():
    pairs, labels = np.array([[0, 2], [0, 3], [3, 4]]), np.array([True, False, True])
    results = judge([given_trial(np.array([[0, 1]]), 5, pairs, labels, NONE)], {"sprint": memory})
    assert {r.pair_class for r in results} == {"C2", "all"}
    assert "no result for C1 or C3" in cautions(results, "sprint")[0]


def test_one_kind_of_negatives_does_not_change_the_other():
    alone = judge(cross_validation(KNOWN, PROTEINS, 3, Drawing(("degree",), 1, 0)), {})
    beside = judge(cross_validation(KNOWN, PROTEINS, 3, BOTH), {})
    assert alone == beside[4:]


def test_only_confidences_against_a_fair_sample_are_checked_for_calibration():
    results = example_evaluation(learned=True).results
    assert {(r.sampling, r.predictor) for r in results if r.calibration} == {("random", "learned")}


def test_an_evaluation_comes_back_whole_from_strict_json():
    evaluation = example_evaluation(learned=True)
    text = json.dumps(evaluation.as_json(), allow_nan=False)
    assert Evaluation.from_json(json.loads(text)) == evaluation
