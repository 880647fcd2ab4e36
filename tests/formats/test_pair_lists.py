import io
import random

import numpy as np
import pandas as pd
import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits, text
from sprint_stream.formats.collector import INCOMPLETE, LOW_CONFIDENCE
from sprint_stream.formats.filters import Filters
from sprint_stream.formats.labels import LABELLED_0
from sprint_stream.formats.pair_list import OWN_OUTPUT
from sprint_stream.formats.pairs import pair_sources, read_pairs
from sprint_stream.formats.tables import write_csv, write_json, write_tsv
from tests.formats.samples import counts, index_of, pairs_in, workbook

PAIRS = [("P1", "P2"), ("P3", "P2"), ("P4", "P4")]
NAMES = index_of("P1", "P2", "P3", "P4")
FRAME = pd.DataFrame(PAIRS, columns=["bait", "prey"])
SAVED = {
    "spaces": "P1 P2\n  P3   P2 \nP4 P4",
    "tabs": "P1\tP2\nP3\t\tP2\nP4\tP4\t\n",
    "commas": "P1,P2\nP3, P2\nP4 , P4\n",
    "mixed by hand": "P1 P2\nP3\tP2\nP4,P4\n",
    "quotes": '"P1","P2"\n"P3", "P2"\n\u201cP4\u201d,P4\n',
    "comments": "# made today, by me; twice\nP1 P2 # good\n#P9 P9\nP3 P2\nP4 P4\n",
    "a header": "Protein A\tProtein B\nP1\tP2\nP3\tP2\nP4\tP4\n",
    "a header with spaces": "protein1 protein2\nP1 P2\nP3 P2\nP4 P4\n",
    "a header over numbers": "u v weight\nP1 P2 0.5\nP3 P2 2\nP4 P4 3\n",
    "a commented header": "#node1\tnote\tnode2\nP1\tx\tP2\nP3\ty\tP2\nP4\tz\tP4\n",
    "two files joined": "from,to\nP1,P2\nfrom,to\nP3,P2\nP4,P4\n",
    "a title": "Interactions of protein and gene, 2024\nP1 P2\nP3 P2\nP4 P4\n",
    "Excel": "Table S1: my pairs;\r;\rBait;Prey\rP1;P2\r;\rP3;P2\rP4;P4\r;\r",
    "Excel's separator line": "sep=;\nP1;P2\nP3;P2\nP4;P4\n",
    "an empty first column": ",,\n,P1,P2\n,P3,P2\n,P4,P4\n",
    "a note of two lines": 'P1,P2,"see\nP8,P9"\nP3,P2,\nP4,P4,\n',
    "a stray quote": 'P1,P2,"5 inch\nP3,P2,x\nP4,P4,y\n',
    "decimal commas": "P1;P2;0,5\nP3;P2;0,25\nP4;P4;0,75\n",
    "pandas": FRAME.to_csv(),
    "pandas without a header": FRAME.to_csv(header=False),
    "pandas without names": pd.DataFrame(PAIRS).to_csv(sep="\t"),
    "pandas without either": pd.DataFrame(PAIRS).to_csv(index=False),
    "pandas twice": pd.read_csv(io.StringIO(FRAME.to_csv())).to_csv(),
    "R's write.csv": '"","V1","V2"\n"1","P1","P2"\n"2","P3","P2"\n"3","P4","P4"\n',
    "R's write.table": '"V1" "V2"\n"1" "P1" "P2"\n"2" "P3" "P2"\n"3" "P4" "P4"\n',
    "Markdown's fence": "```text\nP1 P2\nP3 P2\nP4 P4\n```\n",
    "a workbook": workbook(
        S=[["My pairs"], [], [None, "Gene 1", "Gene 2"], *([None, *p] for p in PAIRS)]
    ),
}


@pytest.mark.parametrize("names", [None, NAMES], ids=["alone", "with the proteins"])
@pytest.mark.parametrize("how", SAVED)
def test_a_list_gives_the_same_pairs_however_it_was_saved(write, how, names):
    table = read_pairs(write(SAVED[how]), "score", names=names)
    assert pairs_in(table) == PAIRS
    assert not table.account.left_out
    assert len(read_pairs(write(SAVED[how]), "known", names=names).a) == len(PAIRS)


@pytest.mark.parametrize(
    "content",
    [
        "A B\n",
        "A B\nC D\n",
        "P1 P2\n",
        "protein1 protein2\nprotein3 protein1\n",
        "geneA geneB\ngeneC geneD\n",
        "1 2 1\n2 3 1\n3 4 1\n",
        "P00001 P00002 1 10 20 30 0.5\n",
        "x:1 x:2" + " 0.5" * 13 + "\n",
        "NEW1 OTHER2\nP1 P2\n",
        "P1 P2 with a long note\nP3 P2\nP4 P4\n",
    ],
)
def test_a_first_row_of_names_is_not_taken_for_a_header(write, content):
    expected = [tuple(line.split()[:2]) for line in content.splitlines()]
    assert pairs_in(read_pairs(write(content), "score")) == expected


def test_the_proteins_settle_whether_a_first_row_is_a_header(write):
    path = write("A,B\nP1,P2\n")
    assert len(read_pairs(path, names=NAMES).a) == 1
    with_a_and_b = index_of("A", "B", "P1", "P2")
    assert len(read_pairs(path, names=with_a_and_b).a) == 2
    assert len(read_pairs(write("a b label\nA B 1\n"), names=with_a_and_b).a) == 1


def test_known_pairs_stand_once_and_pairs_to_score_row_by_row(write):
    path = write("B A 1\nA B 1\nC A 0\nA B 1\n")
    known = read_pairs(path)
    assert (pairs_in(known), known.rows.tolist()) == ([("A", "B")], [3])
    assert sorted(known.mentions) == [("A",), ("B",)]
    assert pairs_in(read_pairs(path, "score")) == [("B", "A"), ("A", "B"), ("C", "A"), ("A", "B")]


@pytest.mark.parametrize(
    ("yes", "no"), [("1", "0"), ("1.0", "0.0"), ("TRUE", "FALSE"), ("1", "-1")]
)
def test_negative_rows_are_left_out_of_known_pairs_and_that_is_said(write, yes, no):
    table = read_pairs(write(f"A B {yes}\nA C {no}\nB C {yes}\n"))
    assert pairs_in(table) == [("A", "B"), ("B", "C")]
    assert f"1 left out: {LABELLED_0} (line 2: A C)" in str(table.account)


def test_a_column_of_scores_is_no_label_but_its_zeros_draw_a_warning(write):
    table = read_pairs(write("A B 1\nA C 0\nB C 0.5\n"))
    assert len(table.a) == 3
    assert "line 3: 0.5" in table.account.warnings[0]


def test_an_empty_column_of_labels_draws_a_warning(write):
    assert "was not used" in read_pairs(write("bait,prey,label\nA,B,\nA,C,\n")).account.warnings[0]


def test_a_gap_among_labels_is_not_guessed(write):
    path = write("A,B,1\nA,C,0\nB,C,\nB,D,O\n")
    with pytest.raises(
        InputError, match=r"(?s)line 3: the label is missing.*line 4: the label is 'O'"
    ):
        read_pairs(path, all_faults=True)


def test_labelled_pairs_keep_their_labels_and_groups(write):
    content = "class fold part protein_a protein_b label\nC1 0 test A B 1\nC3 1 train A C 0\n"
    table = read_pairs(write(content), "labelled")
    assert (pairs_in(table), table.labels.tolist()) == ([("A", "B"), ("A", "C")], [True, False])
    groups = {key: values.tolist() for key, values in table.groups.items()}
    assert groups == {"class": ["C1", "C3"], "fold": ["0", "1"], "part": ["test", "train"]}


@pytest.mark.parametrize("content", ["A B\nA C\n", "A pp B\n"])
def test_pairs_without_labels_are_refused_as_labelled(write, content):
    with pytest.raises(InputError, match="has no labels"):
        read_pairs(write(content), "labelled")


def test_a_row_with_one_name_is_counted(write):
    table = read_pairs(write("A,B,1\nC,,1\nD\nE,F,1\n"))
    assert (table.account.read, counts(table.account.left_out)) == (4, {INCOMPLETE: 2})


def test_a_list_is_filtered_by_its_column_of_scores(write):
    path = write("bait;prey;note;score\nA;B;x;0,9\nA;C;y;0,2\n")
    table = read_pairs(path, filters=Filters(min_confidence=0.5))
    assert (pairs_in(table), counts(table.account.left_out)) == ([("A", "B")], {LOW_CONFIDENCE: 1})


def test_a_filter_without_a_column_draws_a_warning(write):
    table = read_pairs(write("A B\n"), filters=Filters(0.5, ("two hybrid",), 2))
    assert len(table.a) == 1
    flags = [warning.split()[0] for warning in table.account.warnings]
    assert flags == ["--min-confidence", "--system", "--min-publications"]


ODD_NAMES = ["007", "NA", "1e5", "a|b", "[red]x", "O'Neil", "=1+1", "'=2", "-x", '"q"', "a,b", "#1"]


@pytest.mark.parametrize("writer", [write_tsv, write_csv, write_json])
@pytest.mark.parametrize("ranked", [True, False])
def test_our_own_output_reads_back_and_draws_a_warning_as_known_pairs(write, writer, ranked):
    pairs = list(zip(ODD_NAMES, reversed(ODD_NAMES), strict=True))
    columns = ["rank", "protein_a", "protein_b", "score", "known", "gene_a", "gene_b"]
    rows = [(rank, *pair, float(rank % 2), False, None, "G") for rank, pair in enumerate(pairs, 1)]
    chosen = slice(None) if ranked else slice(1, 4)
    file = io.StringIO()
    writer(file, columns[chosen], [row[chosen] for row in rows])
    path, names = write(file.getvalue()), index_of(*ODD_NAMES)
    to_score, known = read_pairs(path, "score", names=names), read_pairs(path, names=names)
    assert (pairs_in(to_score), to_score.account.warnings) == (pairs, ())
    assert (known.account.kept, known.account.warnings) == (len(pairs), (OWN_OUTPUT,))


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_the_quick_way_through_plain_chunks_gives_what_the_careful_way_gives(
    write, monkeypatch, separator
):
    generator = random.Random(1)
    rows = [["bait", "prey", "label"]]
    for _ in range(3000):
        row = [
            f"P{generator.randrange(300)}",
            f"P{generator.randrange(300)}",
            generator.choice("01"),
        ]
        odd = [[], ["# note"], row[:1], [*row, "more"], [f'"{row[0]}"', *row[1:]], rows[0]]
        rows.append(generator.choice(odd) if generator.random() < 0.01 else row)
    path = write("".join(separator.join(row) + "\n" for row in rows))
    careful = read_pairs(path)
    monkeypatch.setattr(text, "BLOCK_BYTES", 400)
    quick = read_pairs(path)
    assert (quick.account, quick.mentions) == (careful.account, careful.mentions)
    for column in ("lines", "a", "b", "rows"):
        assert np.array_equal(getattr(quick, column), getattr(careful, column))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">P1\nMKV\n", "FASTA file.*swapped"),
        ("\n", "is empty"),
        ('{"error": "not found"}', "line 1: this JSON is not a pair"),
        (f"A B\nA {'M' * 2000}\n", "line 2: the name MMM.* is longer than the limit"),
        ("A B\n" * 11, "passes the limit of 10 rows"),
    ],
    ids=range(5),
)
def test_a_file_that_is_no_list_of_pairs_is_told_apart(write, monkeypatch, content, message):
    monkeypatch.setattr(limits, "PAIR_ROWS", 10)
    with pytest.raises(InputError, match=message):
        read_pairs(write(content))


@pytest.mark.parametrize(
    "given",
    [PAIRS, iter(PAIRS), np.array(PAIRS), FRAME, FRAME.assign(rank=0)[["rank", "bait", "prey"]]],
)
def test_pairs_may_come_from_memory(given):
    (source,) = pair_sources(given)
    assert pairs_in(read_pairs(source, "score")) == PAIRS


def test_files_and_pairs_from_memory_may_be_given_together():
    assert pair_sources(["a.txt", PAIRS]) == ["a.txt", PAIRS]
    assert pair_sources(("a.txt", "b.txt")) == ["a.txt", "b.txt"]


def test_labels_from_memory_count_as_those_of_a_file_do():
    rows = [("A", "B", True), ("A", "C", 0), ("B", "C", 1.0)]
    assert pairs_in(read_pairs(rows)) == [("A", "B"), ("B", "C")]
    assert read_pairs(rows, "labelled").labels.tolist() == [True, False, True]


@pytest.mark.parametrize("item", [("A",), "AB", ("A", None), ("A", float("nan")), ("A", " ")])
def test_an_item_that_is_no_pair_is_named(item):
    with pytest.raises(InputError, match=r"item 2: .* is not a pair"):
        read_pairs([("A", "B"), item])
