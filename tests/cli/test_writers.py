import csv
import io
import json

import networkx
import pandas
import pytest

from sprint_stream.formats.networks import Edge
from sprint_stream.formats.writers import EXPORT_FORMATS, ROW_WRITERS, write_edges

NAMES = ["007", "NA", "1e5", "a|b", "[red]x", "O'Neil", "=1+1", "</script>", '"q', "a,b", "λ&β"]
EDGES = [
    Edge(rank, name, "hub", 1 / (rank + 2), rank % 2, None, f"gene of {name}", None)
    for rank, name in enumerate(NAMES, 1)
]


def written(output_format, columns, rows):
    file = io.StringIO()
    ROW_WRITERS[output_format](file, columns, iter(rows))
    return file.getvalue()


def exported(output_format, edges=EDGES):
    file = io.StringIO()
    write_edges(file, iter(edges), output_format)
    return file.getvalue()


def test_tsv_keeps_text_and_numbers_exact():
    rows = [(text, 0.1234567890123) for text in [*NAMES, "two\nlines", "a\tb", 'in"side']]
    table = pandas.read_csv(
        io.StringIO(written("tsv", ["name", "score"], rows)),
        sep="\t",
        dtype={"name": str},
        keep_default_na=False,
    )
    assert list(table.itertuples(index=False, name=None)) == rows


def test_json_keeps_text_and_numbers_exact():
    assert [Edge(**row) for row in json.loads(exported("json"))] == EDGES


def test_json_stays_valid_for_whatever_sql_gives():
    text = written("json", ["a", "a", "a_2"], [(b"\x00\xff", float("inf"), 3)])
    assert json.loads(text) == [{"a": "00ff", "a_3": None, "a_2": 3}]
    assert json.loads(written("json", ["a"], [])) == []


def test_csv_disarms_formulas_but_not_negative_numbers():
    text = written("csv", ["=h"], [["=1+1"], ["-x"], ["@a"], ["'=b"], ["'c"], [-1.5], ["a,b"]])
    cells = [row[0] for row in csv.reader(io.StringIO(text))]
    assert cells == ["'=h", "'=1+1", "'-x", "'@a", "''=b", "'c", "-1.5", "a,b"]


def test_the_table_aligns_rounds_and_spells_out_control_characters():
    rows = [("\x1b[2J", 1234.567), ("蛋白", 0.000123456), ("[red]x", None)]
    assert written("table", ["name", "score"], rows).splitlines() == [
        "name         score",
        "───────  ─────────",
        "\\x1b[2J       1235",
        "蛋白     0.0001235",
        "[red]x",
    ]


def test_on_a_terminal_long_text_gives_way_and_names_stay_whole(monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    ROW_WRITERS["table"](terminal, ["name", "text"], [("ENSP00000354587.3", "x" * 200)])
    assert terminal.getvalue().splitlines()[-1] == "ENSP00000354587.3  " + "x" * 30 + "…"


@pytest.mark.parametrize("output_format", EXPORT_FORMATS)
def test_rows_are_written_before_the_last_is_made(output_format):
    file, lines_before_the_end = io.StringIO(), []

    def edges():
        yield from EDGES * 100
        lines_before_the_end.append(file.getvalue().count("\n"))

    write_edges(file, edges(), output_format)
    assert lines_before_the_end[0] >= len(EDGES) * 100


def test_networkx_reads_graphml_with_its_attributes():
    bell = Edge(99, "a\x07b", "hub", 0.5, 0, 0.25, None, None)
    graph = networkx.parse_graphml(exported("graphml", [*EDGES, bell]))
    assert not graph.is_directed()
    assert set(graph) == {*NAMES, "hub", "a\\x07b"}
    assert graph.nodes["</script>"] == {"name": "</script>", "gene": "gene of </script>"}
    assert graph.edges["007", "hub"] == {"rank": 1, "score": 1 / 3, "known": True}
    assert graph.edges["a\\x07b", "hub"]["confidence"] == 0.25


def test_sif_has_one_interaction_on_each_line():
    assert exported("sif").splitlines() == [f"{name}\tpp\thub" for name in NAMES]
