import json
import shlex
from pathlib import Path

import pytest

import sprint_stream
from tests.cli.helpers import AWKWARD_NAMES, PROTEOME, invoke, query, rows_of

PREDICTIONS = "select * from predictions order by rank"
NEW_PAIR = PROTEOME.hidden[0]


def suggestions(result):
    return [shlex.split(line)[1:] for line in result.stderr.split("Try next:\n")[1].splitlines()]


def test_run_says_what_it_read_and_left_out_and_prints_no_data(here):
    with Path("known.txt").open("a") as known:
        known.write("SYN0001\tNOBODY\n")
    result = invoke("run", "proteins.fasta", "known.txt", "-o", "O'Neil's $1.db")
    assert result.stdout == ""
    for fact in ("Finding HSPs", "60 proteins", "1 left out", "NOBODY", "O'Neil's $1.db holds"):
        assert fact in result.stderr
    assert query("O'Neil's $1.db", PREDICTIONS) == query("small.db", PREDICTIONS)
    assert {words[1] for words in suggestions(result)} == {"O'Neil's $1.db"}
    assert len(rows_of(*suggestions(result)[0])) == 20


def test_index_and_predict_pass_their_settings_on(here):
    method = ["--seed", "11*1", "--seed", "1*11", "--matrix", "BLOSUM62", "--k", 16]
    invoke("index", "proteins.fasta", "-o", "x.db", *method, "--t-hit", 12, "--t-sim", 40)
    invoke("predict", "x.db", "known.txt", "--t-hc", 30, "--top", "5%", "--among", "proteins")
    info = json.loads(invoke("info", "x.db", "--format", "json").stdout)
    assert info["method"] == {
        "seeds": ["11*1", "1*11"],
        "matrix": "BLOSUM62",
        "k": 16,
        "t_hit": 12,
        "t_sim": 40,
    }
    assert (info["ranking"]["t_hc"], info["ranking"]["top"]) == (30, "5%")
    assert (info["proteins"], info["known"]) == (60, len(PROTEOME.known))
    assert info["residues"] == sum(map(len, PROTEOME.sequences.values()))
    assert info["predictions"] == len(query("x.db", PREDICTIONS))


def test_known_pairs_may_all_come_through_the_flag(here):
    Path("more.fasta").write_text(f"; a comment\n>extra\n{'ACDEFGHIKLMNPQRSTVWY' * 2}\n")
    words = ["proteins.fasta", "more.fasta", "--known", "known.txt", "--format", "json"]
    check = json.loads(invoke("check", *words).stdout)
    assert (check["proteins"], check["known"]) == (61, len(PROTEOME.known))
    assert "known pairs" in invoke("run", *words[:2], "-o", "x.db", status=2).stderr


def test_standard_input_serves_for_one_file(here):
    fasta = Path("proteins.fasta").read_text()
    Path("more.fasta").write_text(">extra\nMKVLA\n")
    words = ["check", "-", "more.fasta", "--known", "known.txt", "--format", "json"]
    assert json.loads(invoke(*words, stdin=fasta).stdout)["proteins"] == 61
    for twice in (["-", "-"], ["-", "known.txt", "--aliases", "-"]):
        assert "only once" in invoke("check", *twice, stdin=fasta, status=2).stderr


def test_info_is_tsv_in_a_pipe_and_words_in_a_table(here):
    facts = {row["key"]: row["value"] for row in rows_of("info", "small.db")}
    assert (facts["proteins"], facts["method.seeds.1"]) == ("60", "11****11***1")
    assert "the best 1%" in invoke("info", "small.db", "--format", "table").stdout


def test_score_gives_a_row_for_each_pair_at_full_precision(here):
    a, b = NEW_PAIR
    exact = sprint_stream.score("small.db", [NEW_PAIR]).rows[0].score
    result = invoke("score", "small.db", "-", stdin=f"{a} {b}\n{b} {a}\n{a} NOBODY\n{a} {b}\n")
    assert result.stdout.splitlines() == [
        "protein_a\tprotein_b\tscore",
        f"{a}\t{b}\t{exact!r}",
        f"{b}\t{a}\t{exact!r}",
        f"{a}\tNOBODY\t",
        f"{a}\t{b}\t{exact!r}",
    ]
    assert "NOBODY" in result.stderr


def test_partners_agree_with_the_view(here):
    name = NEW_PAIR[0]
    best = query("small.db", f"select partner from partners where protein = '{name}' order by rank")
    assert [(row["partner"],) for row in rows_of("partners", "small.db", name, "--top", 3)] == best[
        :3
    ]
    assert "confidence" not in invoke("partners", "small.db", name, "--format", "table").stdout


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_name_comes_back_as_typed(awkward_database, name):
    table = invoke("partners", awkward_database, name, "--format", "table").stdout
    assert table.splitlines()[2].split()[0] == name
    statement = "select name from proteins where name = "
    assert rows_of("sql", awkward_database, statement + "?", name) == [{"name": name}]
    assert rows_of("sql", awkward_database, statement + ":n", "-p", "n", name) == [{"name": name}]


def test_sql_takes_numbers_for_numbers_and_a_query_from_stdin(here):
    rows = rows_of("sql", "small.db", "-", 5, 0.5, stdin="select 10 > ? as a, 1 > ? as b")
    assert rows == [{"a": "1", "b": "1"}]


def test_the_shares_of_explain_add_up_in_every_format(here):
    whole = json.loads(invoke("explain", "small.db", *NEW_PAIR, "--format", "json").stdout)
    rows = rows_of("explain", "small.db", *NEW_PAIR)
    assert sum(float(row["score"]) for row in rows) == pytest.approx(whole["score"])
    table = invoke("explain", "small.db", *NEW_PAIR, "--format", "table").stdout
    site, stretch = whole["sites"][0], whole["evidence"][0]["stretches_a"][0]
    assert f"{NEW_PAIR[0]} {site['start_a']}-{site['end_a']}" in table
    assert f"{stretch['start']}..{stretch['end']}" in rows[0]["residues_a"]
    assert "|||" in table


def test_changes_are_listed_and_a_dry_run_makes_none(here):
    before = query("small.db", PREDICTIONS)
    dry = invoke("remove", "small.db", NEW_PAIR[0], "--dry-run", "--format", "tsv")
    assert dry.stdout == f"change\tprotein\nremoved\t{NEW_PAIR[0]}\n"
    assert "Would remove 1 protein" in dry.stderr
    assert query("small.db", PREDICTIONS) == before

    removed = invoke("remove", "small.db", NEW_PAIR[0], "--no-predict")
    assert suggestions(removed) == [["predict", "small.db"]]
    assert "predict" in invoke("info", "small.db").stderr
    added = json.loads(invoke("add", "small.db", "proteins.fasta", "--format", "json").stdout)
    assert (added["added"], added["unchanged"]) == ([NEW_PAIR[0]], 59)
    assert query("small.db", PREDICTIONS) == before
    assert "unchanged: 60 proteins" in invoke("update", "small.db", "proteins.fasta").stderr


def test_quiet_leaves_only_warnings(here):
    assert invoke("predict", "small.db", "known.txt", "-q").stderr == ""
    invoke("export", "small.db", "-o", "ours.tsv")
    assert invoke("predict", "small.db", "ours.tsv", "-q").stderr.startswith("Warning: ours.tsv")


def test_the_demo_finds_planted_pairs_and_leaves_nothing_behind(here):
    before = sorted(here.rglob("*"))
    result = invoke("demo", "--format", "json")
    assert "synthetic" in result.stderr
    assert [row["planted"] for row in json.loads(result.stdout)] == [True] * 10
    assert sorted(here.rglob("*")) == before


def test_the_demo_overwrites_nothing(here):
    before = Path("proteins.fasta").read_bytes()
    assert "overwrites nothing" in invoke("demo", "-o", ".", status=1).stderr
    assert Path("proteins.fasta").read_bytes() == before
    assert not Path("demo.db").exists()
