import os
import shutil
import signal
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

import sprint_stream as ss
from sprint_stream.api.database import open_database
from tests.api.helpers import (
    files_beside,
    folder_of,
    inputs_of,
    ranking,
    rows,
    run_python,
    shard_files,
    start_python,
    views,
)

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, limits and user ids")

TIDY = ["known.txt", "ppi.db", "ppi.db-hsps", "proteins.fasta"]


def stopped(call, how, stage, done):
    """Code that sends itself a signal once `done` units of a stage are finished."""
    return f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def stop(report):
            if report.stage == {stage!r} and report.done >= {done}:
                os.kill(os.getpid(), signal.{how.name})
        ss.{call[:-1]}, progress=stop)
    """


def start_over(db):
    expected = ranking(db)
    db.unlink()
    shutil.rmtree(folder_of(db))
    return expected


@posix_only
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_carries_on_from_its_finished_blocks(db, name):
    expected, how = start_over(db), signal.Signals[name]
    call = "run('proteins.fasta', 'known.txt', 'ppi.db')"
    status, output = run_python(stopped(call, how, "Finding HSPs", 3), db.parent)
    assert status == -how, output
    finished = shard_files(db)
    assert len(finished) == 3
    assert not db.exists()
    assert bool(list(db.parent.glob("*scratch*"))) == (name == "SIGKILL")

    ss.run(*inputs_of(db), db, memory="600MB")
    assert finished.items() < shard_files(db).items()
    assert ranking(db) == expected
    assert files_beside(db) == TIDY


@posix_only
def test_a_change_that_is_killed_twice_leaves_every_view_as_it_was(db, proteome):
    before, new = views(db), {"SYN0001": proteome.sequences["SYN0002"], "NEW": "MKV" * 20}
    call = f"add('ppi.db', {new!r}, replace=True)"
    for stage in ("Finding HSPs", "Storing predictions"):
        status, output = run_python(stopped(call, signal.SIGKILL, stage, 1), db.parent)
        assert status == -signal.SIGKILL, output
        assert views(db) == before

    finished = shard_files(db)
    ss.add(db, new, replace=True)
    assert (shard_files(db), files_beside(db)) == (finished, TIDY)
    ss.run(proteome.sequences | new, proteome.known, db.with_name("fresh.db"))
    assert ranking(db) == ranking(db.with_name("fresh.db"))


def test_blocks_of_other_input_are_never_mixed_in(db, proteome):
    def stop(report):
        if report.stage == "Finding HSPs" and report.done == 3:
            raise KeyboardInterrupt

    shards, expected = shard_files(db).keys(), start_over(db)
    other = proteome.sequences | {"SYN0001": proteome.sequences["SYN0001"][::-1]}
    for proteins, options in ((other, {}), (proteome.sequences, {"t_sim": 36})):
        with pytest.raises(KeyboardInterrupt):
            ss.run(proteins, proteome.known, db, progress=stop, **options)
    assert len(shard_files(db)) == 6
    ss.run(*inputs_of(db), db)
    assert (ranking(db), shard_files(db).keys()) == (expected, shards)


@posix_only
def test_a_full_disk_says_so_loses_nothing_and_can_still_be_read(db):
    # Past this limit a write fails as it does on a full disk: first in our files, then in SQLite's.
    code = """
        import resource
        for limit, options in ((4_000, {"t_sim": 30}), (50_000, {"all": True})):
            def fill_disk(report):
                if "t_sim" in options or report.stage == "Storing predictions":
                    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
            try:
                ss.run("proteins.fasta", "known.txt", "ppi.db", progress=fill_disk, **options)
            except ss.ResourceError as error:
                print(type(error.__cause__).__name__, error)
            resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
        assert ss.partners("ppi.db", "SYN0001").rows
    """
    before = views(db)
    status, output = run_python(code, db.parent)
    assert status == 0, output
    assert [line.split()[0] for line in output.splitlines()] == ["OSError", "OperationalError"]
    assert output.count("give the same command again") == 2
    assert views(db) == before
    assert ss.run(*inputs_of(db), db, all=True).info.predictions > len(before["predictions"])
    assert files_beside(db) == TIDY


def test_damaged_and_missing_shards_are_named_and_made_again(db):
    expected = ranking(db)
    missing, flipped, cut = (folder_of(db) / name for name in sorted(shard_files(db))[:3])
    content = flipped.read_bytes()
    missing.unlink()
    flipped.write_bytes(content[:40] + bytes([content[40] ^ 1]) + content[41:])
    cut.write_bytes(cut.read_bytes()[:-5])
    assert ss.predict(db, t_hc=41).repaired == (missing.name, flipped.name, cut.name)
    assert ss.predict(db).repaired == ()
    assert ranking(db) == expected


def test_a_question_reads_shards_only_when_it_must_and_then_repairs_them(db):
    _, a, b, score, _ = ranking(db)[0]
    names = sorted(shard_files(db))
    (folder_of(db) / names[0]).unlink()
    assert ss.score(db, [(a, b)]).repaired == ()
    assert ss.explain(db, a, b).repaired == (names[0],)

    shutil.rmtree(folder_of(db))
    assert ss.partners(db, a).rows[0].score == score
    assert ss.info(db).hsps > 0
    assert not folder_of(db).exists()
    scores = ss.score(db, [(a, b)])
    assert (scores.rows[0].score, scores.repaired) == (score, tuple(names))


def test_during_a_write_readers_see_the_old_state_and_writers_are_told_it_is_busy(db):
    code = """
        def pause(report):
            if report.stage == "Storing predictions" and report.done == report.total:
                print("paused", flush=True)
                sys.stdin.readline()
        ss.remove("ppi.db", "SYN0001", progress=pause)
    """
    before, pair = views(db), [("SYN0001", "SYN0002")]
    scores = ss.score(db, pair).rows
    with start_python(code, db.parent, stdin=-1) as writer:
        assert writer.stdout.readline() == "paused\n", writer.stderr.read()
        assert (views(db), ss.score(db, pair).rows) == (before, scores)
        with pytest.raises(ss.BusyError, match="busy"):
            ss.predict(db)
        with pytest.raises(ss.BusyError, match="busy"):
            ss.index(inputs_of(db)[0], db, shard="1/2")
        writer.communicate("\n")
    assert writer.returncode == 0
    assert ss.info(db).proteins == 79


def test_a_database_that_is_still_being_made_is_busy_too(proteome, tmp_path):
    refused = []

    def interfere(_):
        if not refused:
            with pytest.raises(ss.BusyError) as refusal:
                ss.predict(tmp_path / "x.db")
            refused.append(refusal)

    ss.index(proteome.sequences, tmp_path / "x.db", progress=interfere)
    assert refused


def test_a_reader_keeps_its_snapshot_and_its_files_across_a_commit(db, monkeypatch):
    monkeypatch.setattr("sprint_stream.store.connections.WAIT_SECONDS", 0.01)
    old = shard_files(db)
    with open_database(db) as reader:
        hsps = reader.index.count_hsps()
        assert "ppi.db-wal" in ss.run(*inputs_of(db), db, t_sim=45).notes[-1]
        assert sum(map(len, reader.index.hsps())) == hsps != ss.info(db).hsps
        assert reader.store.settings["method"]["t_sim"] == 35
    ss.predict(db)
    assert not old.keys() & shard_files(db).keys()
    assert files_beside(db) == TIDY


def test_another_programs_transaction_is_reported_as_busy(db, monkeypatch):
    monkeypatch.setattr("sprint_stream.store.connections.WAIT_SECONDS", 0.01)
    with closing(sqlite3.connect(db)) as connection:
        connection.execute("begin immediate")
        with pytest.raises(ss.BusyError, match="another program"):
            ss.predict(db)


def test_the_log_of_a_deleted_database_does_not_enter_the_new_one(db):
    log = db.with_name("ppi.db-wal")
    with closing(sqlite3.connect(db)) as connection:
        connection.execute("create table old (x)")
        content = log.read_bytes()
    expected = start_over(db)
    log.write_bytes(content)
    ss.run(*inputs_of(db), db)
    assert ranking(db) == expected
    assert rows(db, "select name from sqlite_master where name = 'old'") == []


def test_shares_that_start_together_make_the_whole_index(db):
    names, expected = shard_files(db).keys(), start_over(db)
    code = "ss.index('proteins.fasta', 'ppi.db', shard='{}/3', threads=1)"
    for share in [start_python(code.format(number), db.parent) for number in (1, 2, 3)]:
        assert (share.communicate(), share.returncode) == (("", ""), 0)
    shards = shard_files(db)
    assert (shards.keys(), db.exists()) == (names, False)
    ss.run(*inputs_of(db), db)
    assert (shard_files(db), ranking(db), files_beside(db)) == (shards, expected, TIDY)


def test_shares_of_an_addition_leave_the_database_to_the_last_index(db, proteome):
    more = proteome.sequences | {f"X{name}": x[5:] for name, x in proteome.sequences.items()}
    content, old = db.read_bytes(), shard_files(db)
    for share in ("1/2", "2/2"):
        assert ss.index(more, db, shard=share).info is None
    shards = shard_files(db)
    assert db.read_bytes() == content
    assert ss.index(more, db).info.proteins == 160
    assert old.items() < shards.items() == shard_files(db).items()
    with pytest.raises(ss.InputError, match="I from 1 to N"):
        ss.index(more, db, shard="0/2")


@posix_only
def test_questions_are_answered_on_read_only_media(db):
    _, a, b, score, _ = ranking(db)[0]
    code = f"""
        pair = [({a!r}, {b!r})]
        # All code is loaded before root, for whom nothing is read-only, is given up.
        ss.score({str(db)!r}, pair), ss.predict({str(db)!r})
        if os.getuid() == 0:
            os.setuid(65534)
        print(ss.info("ppi.db").proteins, ss.score("ppi.db", pair).rows[0].score)
        print(ss.score("alone.db", pair).rows[0].score)
        ss.predict("ppi.db")
    """
    with tempfile.TemporaryDirectory() as media:
        shutil.copytree(db.parent, media, dirs_exist_ok=True)
        shutil.copy(db, Path(media, "alone.db"))
        paths = {Path(media), *Path(media).rglob("*")}
        for path in paths:
            path.chmod(0o555 if path.is_dir() else 0o444)
        _, output = run_python(code, media)
        assert output.startswith(f"80 {score}\n{score}\n"), output
        assert "cannot be written" in output
        assert {Path(media), *Path(media).rglob("*")} == paths


def test_garbage_in_every_file_of_the_folder_is_mended(db):
    expected, pair = ranking(db), [("SYN0001", "SYN0002")]
    scores = ss.score(db, pair).rows
    for path in folder_of(db).rglob("*"):
        if path.is_file():
            path.write_bytes(b"garbage" * 500)
    assert ss.score(db, pair).rows == scores
    ss.predict(db, all=True)
    assert set(expected) < set(ranking(db))


def test_a_renamed_database_takes_its_shards_from_the_old_folder(db):
    (_, a, b, score, _), shards = ranking(db)[0], shard_files(db)
    renamed, reports = db.rename(db.with_name("my ppi?#%41.db")), []
    scores = ss.score(renamed, [(a, b)], progress=reports.append)
    assert (scores.rows[0].score, scores.repaired) == (score, tuple(sorted(shards)))
    assert f"copied from {folder_of(db)}" in scores.notes[0]
    assert "Repairing shards" not in {report.stage for report in reports}
    assert shard_files(db) == shards
