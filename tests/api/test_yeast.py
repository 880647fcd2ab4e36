"""The real job, against what the original SPRINT gave for it."""

import math

import numpy as np
import pandas
import pytest
from sklearn.metrics import average_precision_score, roc_auc_score

import sprint_stream as ss
from tests.api.helpers import rows


def test_yeast_has_exactly_its_hsps(yeast_db):
    info = ss.info(yeast_db)
    assert (info.proteins, info.residues, info.hsps) == (6720, 3_024_383, 4_419_944)


def test_yeast_agrees_with_the_published_scores(yeast_db, shared_data):
    published = pandas.read_csv(shared_data / "yeast" / "published_scores.tsv", sep="\t")
    a, b, labels, theirs = (published[column] for column in published)
    ours = pandas.Series(row.score for row in ss.score(yeast_db, zip(a, b, strict=True)).rows)
    assert len(ours) == 6998
    assert ours.corr(theirs, method="spearman") >= 0.99998
    assert np.isclose(ours, theirs, rtol=0.01, atol=0).mean() >= 0.985
    for area in (roc_auc_score, average_precision_score):
        assert area(labels, ours) == pytest.approx(area(labels, theirs), abs=0.0003)


def test_yeast_keeps_its_best_hundredth_with_the_scores_that_score_gives(yeast_db):
    best = math.ceil(6720 * 6721 / 2 / 100)
    assert rows(yeast_db, "select count(*) from predictions where rank <= ?", best) == [(best,)]
    query = "select protein_a, protein_b, score, null from predictions where rank % 100 = 1"
    sample = rows(yeast_db, query + " order by rank")
    assert ss.score(yeast_db, [row[:2] for row in sample]).rows == sample
    assert sample == sorted(sample, key=lambda row: (-row[2], row[:2]))
