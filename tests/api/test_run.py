import math
import sqlite3
from contextlib import closing

import pytest

import sprint_stream as ss
from sprint_stream.core.method import Method
from sprint_stream.formats.matrix import read_matrix
from tests import reference
from tests.api.helpers import (
    METHOD,
    files_beside,
    folder_of,
    inputs_of,
    named_family,
    ranking,
    reference_ranking,
    rows,
    shard_files,
    views,
)

KNOWN = [("P3", "P8"), ("P13", "P1"), ("P6", "P6"), ("P8", "P3"), ("P11", "P3")]


@pytest.mark.parametrize(("seed", "t_hc"), [(1, 40), (4, 6), (3, 12)])
def test_a_run_stores_what_the_reference_method_gives(tmp_path, seed, t_hc):
    proteins = named_family(seed)
    summary = ss.run(proteins, KNOWN, tmp_path / "x.db", t_hc=t_hc, all=True)
    expected = reference_ranking(proteins, KNOWN, t_hc)
    assert len(expected) > len(KNOWN)
    assert ranking(tmp_path / "x.db") == expected
    info = summary.info
    assert (info.proteins, info.known, info.predictions) == (8, 4, len(expected))
    assert info.residues == sum(map(len, proteins.values()))
    assert info.hsps == len(reference.find_hsps(METHOD, list(proteins.values())))


def test_a_changed_method_indexes_anew_and_keeps_nothing_of_the_old(tmp_path):
    proteins, db = named_family(4), tmp_path / "x.db"
    ss.run(proteins, KNOWN, db)
    old = shard_files(db)
    settings = {"seeds": ("1*11", "11**1"), "k": 12, "t_hit": 11, "t_sim": 25}
    summary = ss.run(proteins, KNOWN, db, matrix="BLOSUM62", **settings)
    method = Method(read_matrix("BLOSUM62"), **settings)
    assert ranking(db) == reference_ranking(proteins, KNOWN, method=method)
    assert "indexed anew" in summary.notes[0]
    assert old
    assert not old.keys() & shard_files(db).keys()


def test_index_then_predict_is_a_run_whatever_the_order_and_resources(finished, proteome, tmp_path):
    db = tmp_path / "x.db"
    backwards = list(proteome.sequences.items())[::-1]
    assert ss.index(backwards, db, memory="400MB", threads=2).info.predictions == 0
    with pytest.raises(ss.InputError, match="no known pairs"):
        ss.predict(db)
    ss.predict(db, [(b, a) for a, b in proteome.known], backend="portable")
    assert ranking(db) == ranking(finished / "ppi.db")
    assert shard_files(db).keys() == shard_files(finished / "ppi.db").keys()


def test_a_run_leaves_only_the_database_and_its_folder_and_prints_nothing(
    proteome, tmp_path, capfd
):
    reports = []
    scratch = tmp_path / "elsewhere"
    db = tmp_path / "it's 100% #1?.db"
    summary = ss.run(
        proteome.sequences, proteome.known, db, scratch=scratch, progress=reports.append
    )
    assert files_beside(db) == ["elsewhere", db.name, folder_of(db).name]
    assert not list(scratch.iterdir())
    assert capfd.readouterr() == ("", "")
    last = {report.stage: report for report in reports}
    assert {"Finding HSPs", "Storing predictions"} <= last.keys()
    assert all(report.done == report.total for report in last.values())
    assert {"reading", "search", "pieces", "scoring", "storing"} == summary.seconds.keys()
    assert [account.kind for account in summary.accounts] == ["proteins", "known"]
    assert summary.info.accounts == summary.accounts


def test_unchanged_input_redoes_nothing(db):
    ss.run(*inputs_of(db), db)
    shards, before = shard_files(db), views(db)
    reports = []
    summary = ss.run(*inputs_of(db), db, progress=reports.append)
    assert (summary.searched, summary.predicted, summary.unchanged) == (None, False, 80)
    assert (reports, summary.notes) == ([], ())
    assert (shard_files(db), views(db)) == (shards, before)


def test_run_brings_an_existing_database_in_line_with_its_input(tmp_path):
    proteins, db = named_family(5, 9), tmp_path / "x.db"
    names = list(proteins)
    ss.run({name: proteins[name] for name in names[:8]}, KNOWN, db)
    release = {name: proteins[name] for name in names[1:]} | {"P8": proteins["P13"] + "WW"}
    summary = ss.run(release, KNOWN[:3], db, allow_unmatched=True)
    assert (summary.added, summary.replaced, summary.removed) == (("P9",), ("P8",), ("P3",))
    assert "other proteins" in summary.notes[0]
    assert ranking(db) == reference_ranking(release, KNOWN[:3])


def test_the_best_share_is_kept_with_each_proteins_best_twenty(db):
    kept = ranking(db)
    ss.predict(db, all=True)
    everything = ranking(db)
    expected = set(everything[: math.ceil(80 * 81 / 2 / 100)])
    for (name,) in rows(db, "select name from proteins"):
        expected.update([row for row in everything if name in row[1:3]][:20])
    assert len(kept) < len(everything)
    assert kept == sorted(expected)

    floor = everything[99][3]
    summary = ss.predict(db, min_score=floor)
    assert ranking(db) == [row for row in everything if row[3] >= floor]
    assert "run predict with --all." in summary.notes[0]
    assert f"--min-score {floor}." in ss.predict(db, top="1%", min_score=floor).notes[0]
    assert f"--top 1% --min-score {floor}." in ss.predict(db).notes[0]


def test_sets_are_named_after_files_and_restrict_the_ranking_but_not_the_evidence(tmp_path):
    proteins, db = named_family(1), tmp_path / "x.db"
    virus = set(list(proteins)[5:])
    for path, wanted in ((tmp_path / "host.fa", False), (tmp_path / "virus.fa", True)):
        records = [f">{name}\n{x}\n" for name, x in proteins.items() if (name in virus) == wanted]
        path.write_text("".join(records))
    ss.run([tmp_path / "host.fa", tmp_path / "virus.fa"], KNOWN, db, between=("virus", "host"))
    across = reference_ranking(proteins, KNOWN, among=lambda a, b: (a in virus) != (b in virus))
    assert ranking(db) == across != []
    assert ss.predict(db, among="virus").info.sets == {"host": 5, "virus": 3}
    assert ranking(db) == reference_ranking(proteins, KNOWN, among=lambda *pair: {*pair} <= virus)
    with pytest.raises(ss.InputError, match="'host', 'virus'"):
        ss.predict(db, among="mouse")
    with pytest.raises(ss.InputError, match="--no-predict"):
        ss.remove(db, virus)


def test_awkward_names_stay_as_they_were_typed(tmp_path):
    names = ["007", "NA", "1e5", "a|b", "[red]x", "O'Neil", "=1+1", "Ünï"]
    proteins = dict(zip(names, named_family(1).values(), strict=True))
    known = [("007", "1e5"), ("O'Neil", "=1+1"), ("a|b", "Ünï")]
    ss.run(proteins, known, tmp_path / "x.db")
    assert ranking(tmp_path / "x.db") == reference_ranking(proteins, known)
    assert ss.partners(tmp_path / "x.db", "007").rows[0].protein == "007"


def test_what_was_left_out_can_be_listed_in_sql(tmp_path):
    db = tmp_path / "x.db"
    known = [*KNOWN, ("P3", "ghost"), ("P8", "ghost")]
    assert ss.run(named_family(1), known, db).info.unmatched == 1
    assert rows(db, "select * from unmatched") == [("ghost", "no such protein", 2)]
    query = "select outcome, sum(count) from accounts where kind = 'known' group by 1"
    assert dict(rows(db, query)) == {"kept": 4, "left out": 3}


def test_users_tables_and_views_survive_every_command(db, proteome):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("create table mine as select 'SYN0001' as name")
        connection.execute("create view ours as select * from partners, mine where protein = name")
    ss.predict(db, top=5)
    ss.add(db, {"extra": proteome.sequences["SYN0002"]})
    ss.remove(db, "SYN0004")
    ss.update(db, proteome.sequences)
    ss.run(*inputs_of(db), db, t_sim=40)
    assert rows(db, "select * from mine") == [("SYN0001",)]
    assert rows(db, "select count(*) > 0 from ours") == [(1,)]


def test_check_reports_on_the_input_and_writes_nothing(db):
    before, info = files_beside(db), ss.info(db)
    check = ss.check(*inputs_of(db))
    assert (check.proteins, check.residues, check.known) == (80, info.residues, info.known)
    assert [account.kept for account in check.accounts] == [80, info.known]
    assert info.database_bytes / 4 < check.database_bytes < info.database_bytes * 4
    assert files_beside(db) == before


def test_a_run_says_that_it_keeps_imported_hsps(db):
    ss.export(db, db.with_name("hsps.txt"), hsps=True)
    ss.index(inputs_of(db)[0], db, hsps=db.with_name("hsps.txt"))
    summary = ss.run(*inputs_of(db), db)
    assert (summary.searched, summary.info.imported) == (None, True)
    assert "keeps the HSPs that were imported" in summary.notes[0]
