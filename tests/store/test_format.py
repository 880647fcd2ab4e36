"""A database of each released format must keep working. Never make a fixture again.

format-1.db holds `named_family(1, 10)`: seven proteins searched with the buckets, two more added
with the scan, and P16 removed. P14 was never added, and one known pair waits for it.
"""

import shutil
from pathlib import Path

import pytest

import sprint_stream as ss
from tests.api.helpers import folder_of, named_family, ranking, reference_ranking, rows, shard_files

FIXTURES = Path(__file__).parents[1] / "fixtures"
KNOWN = [("P3", "P8"), ("P13", "P1"), ("P6", "P6"), ("P11", "P3"), ("P8", "P14")]
T_HC = 30

COLUMNS = {
    "predictions": "rank protein_a protein_b score known confidence gene_a gene_b",
    "partners": "protein partner rank score known confidence gene partner_gene",
    "proteins": "name gene description length sequence set",
    "unmatched": "name reason pairs",
    "accounts": "source kind format outcome reason count examples",
}


@pytest.fixture
def old_db(tmp_path):
    return shutil.copytree(FIXTURES, tmp_path / "fixtures") / "format-1.db"


def stored_proteins(db):
    return dict(rows(db, "select name, sequence from proteins"))


def test_old_and_new_databases_have_the_same_views(old_db, finished):
    for db in (old_db, finished / "ppi.db"):
        views = rows(db, "select name from sqlite_master where type = 'view'")
        found = {view: " ".join(ss.sql(db, f"select * from {view}").columns) for (view,) in views}
        assert found == COLUMNS


def test_format_1_answers_questions(old_db):
    expected = reference_ranking(stored_proteins(old_db), KNOWN, T_HC)
    info = ss.info(old_db)
    assert (info.format_version, info.proteins, info.known, info.unmatched) == (1, 8, 4, 1)
    assert ranking(old_db) == expected
    scores = ss.score(old_db, [row[1:3] for row in expected])
    assert [row.score for row in scores.rows] == [row[3] for row in expected]
    assert scores.repaired == ()
    assert ss.partners(old_db, "first").rows[0].protein == "P1"


@pytest.mark.parametrize("has_folder", [True, False])
def test_format_1_can_be_added_to_with_its_shards_or_from_their_recipes(old_db, has_folder):
    shards, new = tuple(sorted(shard_files(old_db))), {"P14": named_family(1, 10)["P14"]}
    expected = reference_ranking(stored_proteins(old_db) | new, KNOWN, T_HC)
    if not has_folder:
        shutil.rmtree(folder_of(old_db))
    summary = ss.add(old_db, new)
    assert (summary.info.known, summary.repaired) == (5, () if has_folder else shards)
    assert ranking(old_db) == expected
