import shlex
import shutil
import tempfile
from functools import cache
from itertools import product
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import sprint_stream as ss
from sprint_stream.api.database import open_database, save_evaluation
from sprint_stream.cli import program
from tests.api.helpers import folder_of, inputs_of, ranking, rows, shard_files, views
from tests.families import family

NAMES = st.sampled_from([f"P{number}" for number in range(1, 12)])
SEQUENCES = family(11, 14)
PROTEINS = st.dictionaries(NAMES, st.sampled_from(SEQUENCES), min_size=1, max_size=4)


def state_of(db):
    """The counts, the ranking, and the score of every pair."""
    info, names = ss.info(db), [name for (name,) in rows(db, "select name from proteins")]
    counts = info.proteins, info.residues, info.hsps, info.known, info.unmatched
    return counts, ranking(db), list(ss.score(db, product(sorted(names), repeat=2)).rows)


@cache
def state_of_a_fresh_run(proteins, known, t_hc):
    with tempfile.TemporaryDirectory() as folder:
        ss.run(proteins, known, Path(folder, "fresh.db"), t_hc=t_hc, allow_unmatched=True)
        return state_of(Path(folder, "fresh.db"))


class LivingDatabase(RuleBasedStateMachine):
    """After any series of changes, every score and rank is that of a fresh run."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.db = self.folder / "living.db"
        self.proteins = {f"P{number}": SEQUENCES[number] for number in range(1, 7)}
        self.known = [("P1", "P2"), ("P3", "P3"), ("P4", "P9"), ("P5", "P6"), ("P10", "P2")]
        self.t_hc, self.refreshed = 10, True
        ss.run(self.proteins, self.known, self.db, t_hc=self.t_hc, allow_unmatched=True)

    @rule(proteins=PROTEINS, predict=st.booleans(), search=st.sampled_from(["scan", "buckets"]))
    def add(self, proteins, predict, search):
        ss.add(self.db, proteins, replace=True, predict=predict, search=search)
        self.proteins |= proteins
        self.refreshed = predict

    @rule(pairs=st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=3))
    def add_known(self, pairs):
        ss.add(self.db, known=pairs, allow_unmatched=True)
        self.known += pairs
        self.refreshed = True

    @precondition(lambda self: len(self.proteins) > 1)
    @rule(data=st.data(), predict=st.booleans())
    def remove(self, data, predict):
        name = data.draw(st.sampled_from(sorted(self.proteins)))
        ss.remove(self.db, name, predict=predict)
        del self.proteins[name]
        self.refreshed = predict

    @rule(dropped=st.sets(NAMES), arriving=PROTEINS)
    def update(self, dropped, arriving):
        staying = {name: x for name, x in self.proteins.items() if name not in dropped}
        self.proteins = staying | arriving
        ss.update(self.db, self.proteins)
        self.refreshed = True

    @rule(t_hc=st.sampled_from([4, 10, 40]))
    def predict(self, t_hc):
        ss.predict(self.db, t_hc=t_hc)
        self.t_hc, self.refreshed = t_hc, True

    @rule()
    def lose_the_folder(self):
        shutil.rmtree(folder_of(self.db), ignore_errors=True)

    @invariant()
    def equals_a_fresh_run(self):
        given = tuple(sorted(self.proteins.items())), tuple(self.known), self.t_hc
        fresh_counts, fresh_ranking, fresh_scores = state_of_a_fresh_run(*given)
        info, (counts, ranked, scores) = ss.info(self.db), state_of(self.db)
        assert (counts, scores, info.predictions) == (fresh_counts, fresh_scores, len(ranked))
        assert not (self.refreshed and info.stale)
        assert info.stale or ranked == fresh_ranking

    def teardown(self):
        shutil.rmtree(self.folder)


TestLivingDatabase = LivingDatabase.TestCase
TestLivingDatabase.settings = settings(max_examples=6, stateful_step_count=8)


def test_add_keeps_old_shards_and_wakes_pairs_that_waited_for_the_protein(proteome, tmp_path, db):
    late, growing = proteome.known[0][0], tmp_path / "growing.db"
    early = {name: x for name, x in proteome.sequences.items() if name != late}
    before = ss.run(early, proteome.known, growing).info
    shards = shard_files(growing)
    summary = ss.add(growing, proteome.sequences)
    assert (summary.added, summary.unchanged) == ((late,), 79)
    assert shards.items() < shard_files(growing).items()
    assert (before.unmatched, summary.info.unmatched) == (1, 0)
    assert ranking(growing) == ranking(db)


def test_adding_known_pairs_searches_nothing(db):
    shards, before = shard_files(db), ss.info(db).known
    summary = ss.add(db, known=[("SYN0003", "SYN0003")])
    assert (summary.searched, summary.predicted, summary.info.known) == (None, True, before + 1)
    assert shard_files(db) == shards


def test_another_sequence_under_an_old_name_needs_replace(db, proteome):
    mutant, before = {"SYN0001": proteome.sequences["SYN0002"]}, views(db)
    with pytest.raises(ss.InputError, match=r"SYN0001.*--replace"):
        ss.add(db, mutant)
    assert views(db) == before
    assert ss.add(db, mutant, replace=True).replaced == ("SYN0001",)
    query = "select sequence from proteins where name = 'SYN0001'"
    assert rows(db, query) == [(mutant["SYN0001"],)]


def test_a_dry_run_says_what_would_change_and_changes_nothing(db, proteome):
    release = dict(proteome.sequences, NEW=SEQUENCES[0], SYN0002=SEQUENCES[1])
    del release["SYN0003"]
    content, shards = db.read_bytes(), shard_files(db)
    summary = ss.update(db, release, dry_run=True)
    assert (summary.added, summary.replaced) == (("NEW",), ("SYN0002",))
    assert summary.removed == ("SYN0003",)
    assert ss.remove(db, "GEN5", dry_run=True).removed == ("SYN0005",)
    assert ss.add(db, {"NEW": SEQUENCES[0]}, dry_run=True).info.proteins == 80
    assert (db.read_bytes(), shard_files(db)) == (content, shards)


def test_a_new_header_changes_the_annotation_and_nothing_else(db):
    fasta, before = inputs_of(db)[0], ranking(db)
    fasta.write_text(fasta.read_text().replace("GN=GEN1\n", "GN=ONE\n").replace("GEN1 ", "ONE "))
    summary = ss.update(db, fasta)
    assert (summary.annotated, summary.searched, summary.predicted) == (("SYN0001",), None, False)
    assert rows(db, "select name from proteins where gene = 'ONE'") == [("SYN0001",)]
    assert ranking(db) == before


def test_a_release_under_another_file_name_changes_only_the_set(db):
    summary = ss.update(db, inputs_of(db)[0].rename(db.with_name("release 2.fasta")))
    assert (summary.annotated, summary.unchanged, summary.info.sets) == ((), 80, {"release 2": 80})
    assert "the set changes for 80 proteins" in summary.notes[0]


def test_a_replaced_protein_stays_ranked_and_one_of_another_set_is_said_not_to_be(db, proteome):
    ss.predict(db, among="proteins")
    hub, fasta = ranking(db)[0][1], db.with_name("fixes.fasta")
    fasta.write_text(f">{hub}\nM{proteome.sequences[hub]}\n>NEW\n{proteome.sequences[hub]}\n")
    summary = ss.add(db, fasta, replace=True)
    assert summary.info.sets == {"fixes": 1, "proteins": 80}
    assert any(hub in row for row in ranking(db))
    assert "'fixes' give evidence but are not ranked" in summary.notes[0]


def test_run_says_what_it_takes_away_that_add_had_brought(db):
    ss.add(db, {"NEW": SEQUENCES[0]}, known=[("NEW", "nick")], aliases={"nick": "SYN0003"})
    proteins, aliases, known = ss.run(*inputs_of(db), db).notes
    assert "1 removed (NEW)" in proteins
    assert "aliases were dropped" in aliases
    assert "known pairs are now in effect" in known


def test_the_command_suggested_for_stale_predictions_keeps_their_settings(db):
    fasta = inputs_of(db)[0].rename(db.with_name("my set.fasta"))
    before = ss.run(fasta, inputs_of(db)[1], db, t_hc=9, min_score=2, among="my set").info
    output = CliRunner().invoke(program, ["remove", str(db), "SYN0001", "--no-predict"]).output
    suggested = shlex.split(output.splitlines()[-1])
    assert CliRunner().invoke(program, suggested[1:]).exit_code == 0
    assert (ss.info(db).ranking, ss.info(db).stale) == (before.ranking, False)


def test_without_a_refresh_predictions_are_stale_and_lose_the_removed_protein(db):
    before = ranking(db)
    gone, other = before[0][1], next(row[2] for row in before if row[2] != before[0][1])
    summary = ss.remove(db, gone, predict=False)
    assert summary.info.stale
    assert ranking(db) == [row for row in before if gone not in row]
    stale_answer = ss.partners(db, other).rows
    assert not ss.predict(db).info.stale
    assert stale_answer == tuple(row._replace(rank=None) for row in ss.partners(db, other).rows)


def test_remove_takes_only_what_was_named(tmp_path):
    db = tmp_path / "x.db"
    ss.index({"P04637": SEQUENCES[0], "P38398": SEQUENCES[1]}, db)
    with pytest.raises(ss.InputError, match="If you mean P04637"):
        ss.remove(db, "P04637-2")
    with pytest.raises(ss.InputError, match="Did you mean P04637"):
        ss.remove(db, ["P38398", "P04638"])
    with pytest.raises(ss.InputError, match="empty"):
        ss.remove(db, ["P04637", "P38398"])
    assert ss.info(db).proteins == 2


def test_aliases_are_stored_and_apply_to_pairs_given_earlier(db):
    known = ss.add(db, known=[("SYN0003", "nickname")], allow_unmatched=True).info.known
    assert ss.add(db, aliases={"nickname": "SYN0003"}).info.known == known + 1
    assert ss.partners(db, "nickname").rows[0].protein == "SYN0003"
    assert ss.predict(db, top=3).info.known == known + 1
    assert ss.predict(db, aliases={"other": "SYN0003"}).info.known == known


def test_an_evaluation_is_kept_until_the_evidence_changes(db):
    def stored():
        with open_database(db) as database:
            return database, database.store.settings["evaluation"]

    snapshot, _ = stored()
    assert save_evaluation(snapshot, {"auroc": 0.5})
    ss.predict(db, top=3)
    assert stored()[1] == {"auroc": 0.5}
    ss.remove(db, "SYN0001")
    assert not save_evaluation(snapshot, {"auroc": 0.6})
    assert stored()[1] is None
