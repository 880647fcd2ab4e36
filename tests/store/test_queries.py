import shutil
import signal
import sqlite3
import threading
from contextlib import closing
from itertools import islice

import numpy as np
import pytest

import sprint_stream as ss
from tests.api.helpers import files_beside, rows

ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n) select {} from n"


@pytest.mark.parametrize(
    "query",
    [
        "select * from partners where protein = 'SYN0001' order by rank limit 20",
        "select * from partners where protein = 'SYN0001' order by score desc",
        "select * from partners where gene = 'GEN1' and not known order by rank",
        "select * from partners where partner_gene = 'GEN1'",
        "select * from partners where protein = 'SYN0002' and partner = 'SYN0001'",
        "select * from partners where gene = 'GEN1' and partner_gene = 'GEN2'",
        "select * from predictions where protein_a = 'SYN0001' and protein_b = 'SYN0002'",
        "select * from predictions where protein_a = 'SYN0001' and protein_b = 'SYN0002' "
        "or protein_a = 'SYN0002' and protein_b = 'SYN0001'",
        "select * from predictions where protein_b = 'SYN0002' order by rank limit 5",
        "select * from predictions where gene_a = 'GEN1'",
        "select * from partners where protein = 'SYN0001' or gene in ('GEN2', 'GEN3')",
        "select * from predictions where rank in (select rank from partners where gene = 'GEN1')",
        "select * from predictions where rank <= 10",
        "select * from proteins where name = 'SYN0001'",
        "select * from proteins where gene = 'GEN1'",
    ],
)
def test_look_ups_use_indexes(finished, query):
    steps = [step[3] for step in rows(finished / "ppi.db", f"explain query plan {query}")]
    assert any(step.startswith("SEARCH") for step in steps)
    assert not [step for step in steps if step.startswith("SCAN") or "AUTOMATIC" in step]


def test_the_best_pairs_come_without_a_sort(finished):
    query = "explain query plan select * from predictions where not known order by rank limit 9"
    assert not [step for step in rows(finished / "ppi.db", query) if "TEMP B-TREE" in step[3]]


def test_partners_holds_each_pair_from_both_sides_and_a_self_pair_once(finished):
    pairs = rows(finished / "ppi.db", "select protein_a, protein_b, rank from predictions")
    assert all(a <= b for a, b, _ in pairs)
    assert any(a == b for a, b, _ in pairs)
    both_sides = {*pairs, *((b, a, rank) for a, b, rank in pairs)}
    partners = rows(finished / "ppi.db", "select protein, partner, rank from partners")
    assert sorted(partners) == sorted(both_sides)


@pytest.mark.parametrize(
    "statement",
    [
        "delete from _predictions",
        "with x as (select 1) delete from _proteins returning id",
        "drop view partners",
        "create table mine (x)",
        "create temp table mine (x)",
        "attach '{folder}/other.db' as other",
        "vacuum",
        "vacuum into '{folder}/copy.db'",
        "pragma query_only = off",
        "pragma user_version = 9",
        "pragma journal_mode = delete",
        "pragma wal_checkpoint",
        "commit",
    ],
)
def test_sql_cannot_write(db, statement):
    content, files = db.read_bytes(), files_beside(db)
    with pytest.raises(ss.InputError, match="read-only"):
        ss.sql(db, statement.format(folder=db.parent))
    assert (db.read_bytes(), files_beside(db)) == (content, files)


@pytest.mark.parametrize(
    ("query", "parameters", "message"),
    [
        ("selct 1", (), "syntax error"),
        ("select * from prediction", (), "The views are predictions"),
        ("select ?", (), "bindings"),
        ("select ?", (10**30,), "too large"),
        ("select 1; select 2", (), "one statement"),
        ("-- nothing", (), "asks for nothing"),
    ],
)
def test_a_faulty_query_gets_a_message(finished, query, parameters, message):
    with pytest.raises(ss.InputError, match=message):
        ss.sql(finished / "ppi.db", query, parameters)


def test_sql_takes_parameters_and_describes_views(finished):
    result = ss.sql(finished / "ppi.db", "select name from proteins where gene = :g", {"g": "GEN2"})
    assert (result.columns, list(result)) == (("name",), [("SYN0002",)])
    assert rows(finished / "ppi.db", "select ?", "x'; drop view partners") == [
        ("x'; drop view partners",)
    ]
    assert rows(finished / "ppi.db", "pragma table_info(proteins)")[0][1] == "name"


def test_numpy_numbers_are_numbers_and_a_lone_string_is_one_parameter(finished):
    db, query = finished / "ppi.db", "select rank from predictions where rank <= :n"
    assert list(ss.sql(db, query, {"n": np.int64(2)})) == [(1,), (2,)]
    assert list(ss.sql(db, "select ?, ?", np.array([0.5, 2], np.float32))) == [(0.5, 2.0)]
    assert list(ss.sql(db, "select ?", "GEN1")) == [("GEN1",)]


def test_a_dropped_view_is_named_and_then_put_back(db):
    expected = ss.partners(db, "GEN1")
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript("drop view partners; drop view unmatched")
    with pytest.raises(ss.DatabaseError, match=r"no such table: partners.*`predict`"):
        ss.partners(db, "GEN1")
    ss.predict(db)
    assert ss.partners(db, "GEN1") == expected


def test_sql_streams_and_leaves_nothing_behind(db):
    files = files_beside(db)
    with ss.sql(db, ENDLESS.format("i")) as result:
        assert list(islice(result, 3)) == [(1,), (2,), (3,)]
    assert files_beside(db) == files


def test_ctrl_c_interrupts_a_long_statement(finished):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            ss.sql(finished / "ppi.db", ENDLESS.format("count(*)"))
    finally:
        signal.signal(signal.SIGINT, previous)


def test_the_file_works_by_itself_in_other_programs(db, tmp_path_factory):
    import pandas

    count = ss.predict(db, top=7).info.predictions
    copy = shutil.copy(db, tmp_path_factory.mktemp("elsewhere"))
    with closing(sqlite3.connect(copy)) as connection:
        assert connection.execute("pragma integrity_check").fetchall() == [("ok",)]
        assert len(pandas.read_sql("select * from predictions", connection)) == count


def test_the_file_shrinks_when_fewer_pairs_are_kept(db):
    large = ss.predict(db, all=True).info.database_bytes
    assert ss.predict(db, min_score=1e9).info.database_bytes < large
