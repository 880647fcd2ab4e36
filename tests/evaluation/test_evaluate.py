import csv
import io
import json
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from sklearn.metrics import average_precision_score, roc_auc_score

import sprint_stream
from sprint_stream import Evaluation, InputError, ResourceError, evaluate
from sprint_stream.api.database import open_database
from sprint_stream.cli.evaluate import evaluate as command


def predictions(database):
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute("select * from predictions order by rank").fetchall()


def stored_evaluation(database):
    with open_database(database) as db:
        stored = db.store.settings["evaluation"]
    return stored and Evaluation.from_json(stored)


def printed(*words):
    result = CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def test_the_areas_are_those_of_the_scores_that_score_gives(database, labelled):
    scores = [row.score for row in sprint_stream.score(database, [r[:2] for r in labelled]).rows]
    labels = [row[2] for row in labelled]
    result = evaluate(database, test=labelled).result()
    assert result.auroc == pytest.approx(roc_auc_score(labels, scores))
    assert result.aupr == pytest.approx(average_precision_score(labels, scores))
    assert 0.5 < result.auroc_low < result.auroc < result.auroc_high


def test_two_files_give_what_one_labelled_file_gives(database, labelled):
    positives, negatives = ([row[:2] for row in labelled if row[2] == label] for label in (1, 0))
    apart = evaluate(database, positives=positives, negatives=[*negatives, ("SYN0001", "nobody")])
    assert apart.results == evaluate(database, test=labelled).results
    assert apart.accounts[1].unmatched_names == ("nobody",)


def test_positives_alone_get_drawn_negatives_at_the_ratio(database, labelled):
    positives = [row[:2] for row in labelled if row[2]]
    result = evaluate(database, positives=positives, ratio=3).result()
    assert (result.sampling, result.negatives) == ("random", 3 * len(positives))


def test_known_test_pairs_are_reported_and_not_trained_on(database, proteome, labelled):
    known = list(proteome.known)
    test = labelled + [(b, a, 1) for a, b in known[:100]]
    evaluation = evaluate(database, test=test)
    assert evaluation.results == evaluate(database, test=test, known=known[100:]).results
    assert "also known (100)" in evaluation.notes[0]
    leaking = evaluate(database, test=test, keep_known=True)
    assert leaking.result().auroc > evaluation.result().auroc
    assert "(100) were trained on" in leaking.notes[0]


def test_cross_validation_has_every_class_and_repeats_with_its_seed(database):
    evaluation = evaluate(database, folds=3, sampling="both", seed=7)
    assert [(r.sampling, r.pair_class, r.predictor) for r in evaluation.results] == [
        (sampling, pair_class, predictor)
        for sampling in ("random", "degree")
        for pair_class in ("C1", "C2", "C3", "all")
        for predictor in ("sprint", "degree")
    ]
    assert evaluation.result("C3").auroc_low > 0.5
    assert evaluation == evaluate(database, folds=3, sampling="both", seed=7, threads=2)
    assert evaluation.results != evaluate(database, folds=3, sampling="both", seed=8).results
    first = evaluate(database, folds=3, max_folds=1, seed=7)
    assert first.result().positives < evaluation.result().positives / 2


def test_each_split_of_a_file_is_trained_on_its_own_rows(database, proteome, labelled, tmp_path):
    known = list(proteome.known)
    training = {"C1": known[:300], "C3": known[300:]}
    lines = ["class\tfold\tpart\tprotein_a\tprotein_b\tlabel"]
    for name, pairs in training.items():
        lines += [f"{name}\t0\ttrain\t{a}\t{b}\t1" for a, b in pairs]
        lines += [f"{name}\t0\ttest\t{a}\t{b}\t{label}" for a, b, label in labelled]
    (tmp_path / "splits.tsv").write_text("\n".join(lines))
    evaluation = evaluate(database, test=tmp_path / "splits.tsv")
    for name, pairs in training.items():
        alone = evaluate(database, test=labelled, known=pairs)
        assert evaluation.result(name).auroc == alone.result().auroc


def test_predictions_stay_and_an_evaluation_lasts_until_the_evidence_changes(database, labelled):
    before = predictions(database)
    evaluation = evaluate(database, folds=2)
    assert predictions(database) == before
    assert stored_evaluation(database) == evaluation
    sprint_stream.add(database, known=[labelled[0][:2]], predict=False)
    assert stored_evaluation(database) is None


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"folds": 1}, "--folds is 1"),
        ({"folds": 3, "test": "pairs.txt"}, "only one of"),
        ({"negatives": "degree"}, "--sampling degree"),
        ({"sampling": "hubs"}, "--sampling is 'hubs'"),
        ({"ratio": float("nan")}, "--ratio is nan"),
        ({"ratio": 1e-9}, "No negatives could be drawn"),
        ({"keep_known": True}, "one list of test pairs"),
        ({"folds": 2, "ranker": "learned"}, "too few known pairs.*held out"),
        ({"seed": -1}, "--seed is -1"),
        ({"prevalence": 0.1}, "learned ranker"),
        ({"plot": "curves.txt"}, r"\.png"),
        ({"test": [("SYN0001", "SYN0002", 0)]}, "labelled 1"),
        ({"test": [("SYN0001", "SYN0002")]}, "label"),
        ({"known": [("SYN0001", "SYN0002")]}, "cannot be dealt into 5 folds"),
        ({"known": [("SYN0001", "SYN0002")], "positives": [("SYN0002", "SYN0001")]}, "nothing to"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(database, keywords, message):
    with pytest.raises(InputError, match=message):
        evaluate(database, **keywords)


def test_more_negatives_than_fit_in_memory_are_refused_before_they_are_drawn(database):
    with pytest.raises(ResourceError, match="--memory"):
        evaluate(database, ratio=1000, memory="200MB")


def test_every_format_prints_the_same_figures(database):
    words = (database, "--folds", 2, "--format")
    evaluation = Evaluation.from_json(json.loads(printed(*words, "json")))
    for name, delimiter in (("tsv", "\t"), ("csv", ",")):
        rows = list(csv.DictReader(io.StringIO(printed(*words, name)), delimiter=delimiter))
        assert [float(row["auroc"]) for row in rows] == [r.auroc for r in evaluation.results]
        assert float(rows[0]["sensitivity_95"]) == evaluation.results[0].cutoffs[-1].sensitivity
    table = printed(*words, "table")
    assert f"{evaluation.result('C2').aupr:.3f}" in table
    assert "99.95%" in table


def test_the_plot_names_each_curve_with_its_area(database, tmp_path):
    evaluation = evaluate(database, folds=2, plot=tmp_path / "curves.svg")
    assert ElementTree.parse(tmp_path / "curves.svg").getroot().tag.endswith("svg")
    drawn = (tmp_path / "curves.svg").read_text()
    assert f"{evaluation.result('C1').auroc:.3f} SPRINT" in drawn
    assert f"{evaluation.result('C2', 'degree').aupr:.3f} degree baseline" in drawn


def test_the_learned_ranker_stands_beside_sprint_with_its_calibration(database, labelled, tmp_path):
    plot = tmp_path / "curves.svg"
    evaluation = evaluate(database, test=labelled, ranker="learned", prevalence=0.02, plot=plot)
    assert evaluation.results[-2:] == evaluate(database, test=labelled).results[-2:]
    result = evaluation.result()
    assert (result.predictor, evaluation.prevalence) == ("learned", 0.02)
    assert result.auroc_low > evaluation.result(predictor="degree").auroc
    assert sum(item.pairs for item in result.calibration) == len(labelled)
    assert "share that interacts" in plot.read_text()
