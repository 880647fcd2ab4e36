import gzip
import io
import json
from pathlib import Path

import networkx
import pandas
import pytest

import sprint_stream
from tests.cli.helpers import AWKWARD_NAMES, PROTEOME, invoke, query, rows_of

A, B = PROTEOME.hidden[0]


@pytest.mark.parametrize(
    ("flags", "clause"),
    [
        ([], "true"),
        (["--max-rank", 7], "rank <= 7"),
        (["--min-score", 100], "score >= 100"),
        (["--known"], "known"),
        (["--protein", A, "--protein", B], f"protein_a in {A, B} or protein_b in {A, B}"),
        (["--new", "--protein", A.lower()], f"not known and '{A}' in (protein_a, protein_b)"),
    ],
)
def test_filters_pick_the_same_rows_as_sql(here, flags, clause):
    wanted = query("small.db", f"select rank, score from predictions where {clause} order by rank")
    assert len(wanted) > 2
    for limit in (None, 2):
        rows = rows_of("export", "small.db", *flags, *(["--top", limit] if limit else []))
        assert [(int(row["rank"]), float(row["score"])) for row in rows] == wanted[:limit]


def test_the_extension_chooses_a_format_that_other_tools_read(here):
    pairs = query("small.db", "select protein_a, protein_b from predictions order by rank")
    for name in ("x.GraphML", "x.csv", "x.sif", "x.json.gz", "x.txt"):
        assert f"Wrote {len(pairs):,} pairs" in invoke("export", "small.db", "-o", name).stderr
    assert {tuple(sorted(edge)) for edge in networkx.read_graphml("x.GraphML").edges} == set(pairs)
    assert [
        tuple(line.split("\t")[::2]) for line in Path("x.sif").read_text().splitlines()
    ] == pairs
    assert len(json.loads(gzip.decompress(Path("x.json.gz").read_bytes()))) == len(pairs)
    for table in (pandas.read_csv("x.csv"), pandas.read_table("x.txt")):
        assert list(zip(table.protein_a, table.protein_b, strict=True)) == pairs


@pytest.mark.parametrize("extension", ["tsv", "csv", "json", "sif"])
def test_an_export_with_awkward_names_reads_back(awkward_database, tmp_path, extension):
    path = tmp_path / f"pairs.{extension}"
    sprint_stream.export(awkward_database, path, proteins=AWKWARD_NAMES)
    scored = [row[:3] for row in sprint_stream.score(awkward_database, path).rows]
    everything = query(awkward_database, "select protein_a, protein_b, score from predictions")
    assert sorted(scored) == sorted(row for row in everything if set(row) & set(AWKWARD_NAMES))


def test_hsps_go_alike_to_a_file_and_to_stdout_and_can_be_imported(here):
    invoke("export", "small.db", "--hsps", "-o", "x.hsp")
    assert invoke("export", "small.db", "--hsps").stdout == Path("x.hsp").read_text()
    invoke("run", "proteins.fasta", "known.txt", "--hsps", "x.hsp", "-o", "x.db")
    assert rows_of("export", "x.db") == rows_of("export", "small.db")


@pytest.mark.parametrize("command", [["export"], ["export", "--hsps"], ["report"]])
@pytest.mark.parametrize(
    "target", ["small.db", "./small.db-wal", "small.db-hsps/x", "other.db", "link.db", ".", "no/x"]
)
def test_no_output_takes_the_place_of_a_database(here, command, target):
    Path("other.db").write_bytes(before := Path("small.db").read_bytes())
    Path("link.db").hardlink_to("small.db")
    assert target in invoke(*command, "small.db", "-o", target, status=1).stderr
    assert Path("small.db").read_bytes() == Path("other.db").read_bytes() == before


def test_no_output_takes_the_place_of_an_input_from_any_working_folder(here, monkeypatch):
    Path("known.txt").rename("known.svg")
    invoke("run", "proteins.fasta", "known.svg", "-o", "small.db")
    monkeypatch.chdir(here.parent)
    for words in (["export", "-o"], ["report", "-o"], ["explain", A, B, "--plot"]):
        for name in ("proteins.fasta", "known.svg"):
            result = invoke(words[0], here / "small.db", *words[1:], here / name, status=1)
            assert name in result.stderr
    assert (here / "known.svg").read_text() == PROTEOME.known_text()
    assert (here / "proteins.fasta").read_text() == PROTEOME.fasta_text()


def test_a_failed_export_leaves_the_old_file(here, monkeypatch):
    def fail(file, *_):
        file.write("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("sprint_stream.api.export.write_edges", fail)
    Path("x.tsv").write_text("old")
    invoke("export", "small.db", "-o", "x.tsv", status=1)
    assert {path.name: path.read_text() for path in here.glob("x.*")} == {"x.tsv": "old"}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"hsps": True, "top": 5}, "whole index"),
        ({"top": -1}, "--top"),
        ({"format": "pdf"}, "graphml"),
        ({"proteins": "SYN000X"}, "SYN000X"),
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(small_folder, keywords, message):
    file = io.StringIO()
    with pytest.raises(sprint_stream.InputError, match=message):
        sprint_stream.export(small_folder / "small.db", file, **keywords)
    assert file.getvalue() == ""
