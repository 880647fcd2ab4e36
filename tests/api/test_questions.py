import math

import pytest

import sprint_stream as ss
from tests.api.helpers import files_beside, ranking, rows


@pytest.fixture(scope="module")
def everything(proteome, tmp_path_factory):
    """All pairs above zero, ranked."""
    db = tmp_path_factory.mktemp("everything") / "all.db"
    ss.run(proteome.sequences, proteome.known, db, all=True, threads=1)
    return ranking(db)


def true_partners(everything, name):
    pairs = (row for row in everything if name in row[1:3])
    return [(b if a == name else a, score, bool(known)) for _, a, b, score, known in pairs]


def test_score_gives_one_row_for_each_pair_in_order_kept_or_not(db, everything):
    pairs = [(b, a) for _, a, b, _, _ in everything[::-1]]
    content, files = db.read_bytes(), files_beside(db)
    scores = ss.score(db, [*pairs, pairs[0], ("GEN1", "ghost")])
    expected = [(b, a, score, None) for _, a, b, score, _ in everything[::-1]]
    assert list(scores.rows) == [*expected, expected[0], ("SYN0001", "ghost", None, None)]
    assert (scores.rows[-2], scores.rows[1:3]) == (expected[0], expected[1:3])
    assert scores.accounts[0].unmatched_names == ("ghost",)
    assert (db.read_bytes(), files_beside(db)) == (content, files)
    with pytest.raises(ss.InputError, match="ghost"):
        ss.score(db, [*pairs, ("GEN1", "ghost")], strict=True)


@pytest.mark.parametrize("settings", [{}, {"top": 0}, {"top": "20%"}, {"min_score": 30}])
def test_partners_are_the_true_best_whatever_was_kept(db, everything, settings):
    ss.predict(db, **settings)
    ranks = {frozenset(row[1:3]): row[0] for row in ranking(db)}
    not_kept = 0
    for (name,) in rows(db, "select name from proteins order by name limit 12"):
        for top in (3, 21, 80):
            found = ss.partners(db, name, top=top).rows
            expected = true_partners(everything, name)[:top]
            assert [(row.partner, row.score, row.known) for row in found] == expected
            assert all(row.rank == ranks.get(frozenset(row[:2])) for row in found)
            not_kept += sum(row.rank is None for row in found)
    assert not_kept


def test_a_protein_may_be_named_by_gene_and_a_typo_gets_a_suggestion(db):
    assert ss.partners(db, "gen1") == ss.partners(db, "SYN0001")
    assert ss.partners(db, "gen1").rows[0].gene == "GEN1"
    with pytest.raises(ss.InputError, match="Did you mean SYN00"):
        ss.partners(db, "SYN001")
    with pytest.raises(ss.InputError, match="--fasta"):
        ss.partners(db)


def test_partners_of_an_outside_sequence_are_those_it_would_have_if_added(db, proteome):
    hub = ranking(db)[0][1]
    outside = {"mutant": "MK" + proteome.sequences[hub][4:], "peptide": "MKV"}
    content = db.read_bytes()
    found = ss.partners(db, fasta=outside, top=5)
    assert db.read_bytes() == content
    assert "peptide scores zero" in found.notes[0]
    ss.add(db, outside)
    added = ss.partners(db, "mutant", top=5).rows
    assert len(added) == 5
    assert found.rows == tuple(row._replace(rank=None) for row in added)


def test_the_evidence_adds_up_to_the_score_and_quotes_the_sequences(db, proteome):
    rank, a, b, score, _ = next(row for row in ranking(db) if not row[4] and row[1] != row[2])
    explanation = ss.explain(db, b, a)
    assert (explanation.protein_a, explanation.score, explanation.rank) == (b, score, rank)
    assert math.isclose(sum(part.score for part in explanation.evidence), score)
    assert math.isclose(sum(explanation.profile_a), score)
    known = set(map(frozenset, proteome.known))
    assert all({part.like_a, part.like_b} in known for part in explanation.evidence)
    best = explanation.evidence[0]
    stretch = best.stretches_a[0]
    assert stretch.residues == proteome.sequences[b][stretch.start - 1 : stretch.end]
    other = proteome.sequences[best.like_a]
    assert stretch.other_residues == other[stretch.other_start - 1 : stretch.other_end]
    site = explanation.sites[0]
    assert any(site.start_a <= x.stop and x.start < site.end_a for x in proteome.domains[b])


def test_a_score_of_zero_is_explained_and_draws_no_plot(db):
    ss.add(db, {"peptide": "MKV"})
    explanation = ss.explain(db, "SYN0001", "peptide", plot=db.with_name("map.png"))
    assert (explanation.score, explanation.evidence, explanation.sites) == (0, (), ())
    assert "No stretch of peptide" in explanation.reason
    assert "not drawn" in explanation.notes[0]


def test_the_map_is_drawn_but_never_over_the_database(db):
    _, a, b, _, _ = ranking(db)[0]
    ss.explain(db, a, b, plot=db.with_name("map.png"))
    assert db.with_name("map.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ss.InputError, match="the database"):
        ss.explain(db, a, b, plot=db)
