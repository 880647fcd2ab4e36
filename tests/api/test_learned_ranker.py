"""How the verbs use the learned ranker. How well it ranks is tested with `ranking`."""

import math
import shutil

import pytest

import sprint_stream as ss
from sprint_stream.api.synthetic import synthetic_proteome
from tests.api.helpers import rows

BEST = "select protein_a, protein_b, score, confidence from predictions order by rank"


@pytest.fixture(scope="module")
def learned_db(tmp_path_factory):
    proteome, db = synthetic_proteome(size=160), tmp_path_factory.mktemp("learned") / "ppi.db"
    ss.run(proteome.sequences, proteome.known, db, ranker="learned", prevalence=0.01, threads=1)
    return db


def no_training(report):
    assert report.stage == "Scoring pairs"


def test_rank_follows_confidence_and_score_stays_sprints(learned_db):
    kept = rows(learned_db, BEST)
    assert kept == sorted(kept, key=lambda row: (-row[3], row[:2]))
    pairs = [row[:2] for row in kept]
    assert ss.score(learned_db, pairs).rows == [(*row[:3], None) for row in kept]
    assert ss.score(learned_db, pairs, ranker="learned", progress=no_training).rows == kept


def test_partners_and_explain_follow_the_stored_ranker(learned_db):
    a, b, _, confidence = rows(learned_db, BEST)[0]
    kept, computed = ss.partners(learned_db, a), ss.partners(learned_db, a, top=160)
    assert (kept.ranker, len(computed.rows)) == ("learned", 160)
    assert kept.rows == computed.rows[:20]
    assert {row[2::3] for row in ss.partners(learned_db, a, ranker="sprint").rows} == {(None, None)}
    assert ss.partners(learned_db, a, prevalence=0.001).rows[0].confidence < confidence

    found = ss.explain(learned_db, a, b)
    log_odds = found.baseline + sum(driver.log_odds for driver in found.drivers)
    assert (found.rank, found.confidence) == (1, confidence)
    assert 1 / (1 + math.exp(-log_odds)) == pytest.approx(confidence)
    with pytest.raises(ss.InputError, match="only the database's proteins"):
        ss.partners(learned_db, fasta={"x": "MKV"}, ranker="learned")


def test_add_keeps_the_model_current(learned_db, tmp_path):
    db = shutil.copytree(learned_db.parent, tmp_path / "copy") / "ppi.db"
    summary = ss.add(db, {"NEW": rows(db, "select sequence from proteins")[0][0][3:]})
    assert summary.info.model not in (None, ss.info(learned_db).model)
    kept = rows(db, BEST)
    assert any("NEW" in row for row in kept)
    pairs = [row[:2] for row in kept]
    assert ss.score(db, pairs, ranker="learned", progress=no_training).rows == kept
    assert ss.predict(db).info.model is None


def test_too_few_known_pairs_are_refused_before_the_search(proteome, tmp_path):
    known, db = proteome.known[:20], tmp_path / "x.db"
    with pytest.raises(ss.InputError, match="known pairs"):
        ss.run(proteome.sequences, known, db, ranker="learned", progress=no_training)
