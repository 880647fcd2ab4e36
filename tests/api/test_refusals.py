import re
import shutil
import sqlite3
from contextlib import closing

import pytest

import sprint_stream as ss
from sprint_stream.api.options import parse_memory
from tests.api.helpers import files_beside, folder_of, inputs_of, ranking, views


def no_work(report):
    pytest.fail(f"{report.stage} started before the input was checked")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"memory": "lots"}, "--memory"),
        ({"threads": 0}, "--threads"),
        ({"backend": "mmx"}, "--backend"),
        ({"search": "blast"}, "--search"),
        ({"k": 2.5}, "--k"),
        ({"seeds": "101"}, "seed"),
        ({"t_hc": -1}, "--t-hc"),
        ({"top": "many"}, "--top"),
        ({"top": 5, "all": True}, "--all"),
        ({"min_score": float("nan")}, "--min-score"),
        ({"ranker": "oracle"}, "--ranker"),
        ({"prevalence": 0.1}, "--ranker learned"),
        ({"among": "mouse"}, "'proteins'"),
        ({"among": "a", "between": ("a", "b")}, "exclude"),
        ({"between": "proteins"}, "two sets"),
        ({"aliases": "missing.tsv"}, "missing.tsv"),
    ],
)
def test_a_bad_setting_is_refused_before_any_work(finished, tmp_path, options, message):
    proteins, known = inputs_of(finished / "ppi.db")
    with pytest.raises(ss.InputError, match=message):
        ss.run(proteins, known, tmp_path / "x.db", progress=no_work, **options)
    with pytest.raises(ss.InputError, match=message):
        ss.check(proteins, known, **options)
    assert not list(tmp_path.iterdir())


def test_a_misspelt_keyword_is_a_type_error(db):
    with pytest.raises(TypeError, match="'t_sim'"):
        ss.predict(db, t_sim=40)


def test_bad_input_is_refused_before_any_work_and_changes_nothing(db):
    (proteins, known), before, files = inputs_of(db), views(db), files_beside(db)
    for output in (db, db.with_name("new.db")):
        for arguments in (
            (db.with_name("missing.fasta"), known),
            (known, proteins),
            (proteins, db.with_name("missing.txt")),
            (proteins, [("cat", "dog")]),
            (proteins, []),
        ):
            with pytest.raises(ss.InputError):
                ss.run(*arguments, output, progress=no_work)
    with pytest.raises(ss.InputError, match="Give that file again"):
        ss.predict(db, min_confidence=0.5)
    assert (views(db), files_beside(db)) == (before, files)


def test_strict_refuses_a_lost_alias_but_not_a_repeated_protein(db):
    (proteins, known), aliases = inputs_of(db), db.with_name("aliases.tsv")
    aliases.write_text("one\tSYN0001\ntwo\tSYN0002\nthree\t\nfour\tSYN0004\n")
    for verb, arguments in (
        (ss.check, (proteins, known)),
        (ss.add, (db,)),
        (ss.partners, (db, "one")),
    ):
        with pytest.raises(ss.InputError, match=r"(?s)aliases\.tsv.*--strict.*line 3"):
            verb(*arguments, aliases=aliases, strict=True)
    assert ss.check([proteins, proteins], strict=True).proteins == 80


def test_an_output_or_scratch_that_cannot_be_written_is_refused(db):
    with pytest.raises(ss.InputError, match="does not exist"):
        ss.run(*inputs_of(db), db.parent / "nowhere" / "x.db")
    with pytest.raises(ss.InputError, match="is a folder"):
        ss.run(*inputs_of(db), db.parent)
    with pytest.raises(ss.InputError, match="--scratch"):
        ss.predict(db, scratch=inputs_of(db)[0])


def test_a_place_where_the_folder_cannot_be_is_named(db):
    with pytest.raises(ss.InputError, match="Choose another name"):
        ss.run(*inputs_of(db), db.with_name("n" * 252))
    shutil.rmtree(folder_of(db))
    folder_of(db).touch()
    for call in (lambda: ss.predict(db), lambda: ss.score(db, [("GEN1", "GEN2")])):
        with pytest.raises(ss.InputError, match="the index belongs there"):
            call()


def test_a_file_that_is_not_ours_is_never_overwritten(db):
    (proteins, known), other = inputs_of(db), db.with_name("other.db")
    with closing(sqlite3.connect(other)) as connection:
        connection.execute("create table predictions (x)")
    files = files_beside(db)
    for path in (proteins, other):
        content = path.read_bytes()
        for verb, arguments in ((ss.run, (proteins, known)), (ss.predict, ()), (ss.info, ())):
            with pytest.raises(ss.DatabaseError, match="not a sprint-stream database"):
                verb(*arguments, path)
        assert path.read_bytes() == content
    assert files_beside(db) == files


def test_a_missing_database_is_named_and_not_made(db):
    for verb in (ss.info, ss.predict):
        with pytest.raises(ss.DatabaseError, match=r"typo\.db does not exist"):
            verb(db.with_name("typo.db"))
    assert not list(db.parent.glob("typo*"))
    db.unlink()
    with pytest.raises(ss.DatabaseError, match="does not exist"):
        ss.predict(db)


def test_a_database_of_a_later_format_is_refused(db):
    with closing(sqlite3.connect(db)) as connection:
        connection.execute("pragma user_version = 2")
    content = db.read_bytes()
    for call in (lambda: ss.info(db), lambda: ss.run(*inputs_of(db), db)):
        with pytest.raises(ss.DatabaseError, match="Upgrade sprint-stream"):
            call()
    assert db.read_bytes() == content


def test_a_database_that_was_cut_off_is_called_damaged(db):
    db.write_bytes(db.read_bytes()[:10_000])
    with pytest.raises(ss.DatabaseError, match="damaged or cut off"):
        ss.info(db)


@pytest.mark.parametrize(
    ("text", "size"),
    [("1GB", 10**9), ("512 mb", 512 * 10**6), ("1.5GiB", 3 * 2**29), ("2G", 2 * 10**9), (77, 77)],
)
def test_sizes_are_decimal_unless_they_say_otherwise(text, size):
    assert parse_memory(text) == size


def test_too_little_memory_is_refused_with_the_least_that_works(db):
    new = db.with_name("new.db")
    with pytest.raises(ss.ResourceError) as refusal:
        ss.run(*inputs_of(db), new, memory="20MB", progress=no_work)
    least = int(re.search(r"--memory (\d+)MB", str(refusal.value))[1])
    assert ss.check(*inputs_of(db)).least_memory == least * 10**6
    with pytest.raises(ss.ResourceError):
        ss.run(*inputs_of(db), new, memory=f"{least - 1}MB", progress=no_work)
    ss.run(*inputs_of(db), new, memory=f"{least}MB")
    assert ranking(new) == ranking(db)


def test_a_disk_that_is_plainly_too_small_is_refused(db, monkeypatch):
    usage = shutil.disk_usage(db.parent)._replace(free=2000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(ss.ResourceError, match="2 kB free"):
        ss.run(*inputs_of(db), db.with_name("new.db"), progress=no_work)
