"""Which columns of a pair list are read, given the names of the proteins."""

import pytest

from sprint_stream.formats.pair_list import MORE_NAMES, OTHER_COLUMNS
from sprint_stream.formats.pairs import read_pairs
from tests.formats.samples import counts, index_of, index_of_headers, pairs_in

NAMES = index_of_headers(*(f"P{number} GN=G{number}" for number in range(1, 7)))
NUMBERS = index_of(*map(str, range(1, 100)))


def read(write, content, names=NAMES):
    return read_pairs(write(content), names=names)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Nr;Köder;Beute\n1;P1;P2\n2;P3;P4\n", (2, 3)),
        (",Köder,Beute\n0,P1,P2\n1,P3,P4\n", (2, 3)),
        ("Pair,Protein,Other protein\n1,P1,P2\n2,P3,P4\n", (2, 3)),
        ('"a" "b"\n"first" "P1" "P2"\n"second" "P3" "P4"\n', (2, 3)),
        ("Bait ID,Bait gene,Prey ID,Prey gene\nP1,G1,P2,G2\nP3,G3,P4,G4\n", (1, 3)),
        ("GeneA,GeneB,UniprotA,UniprotB\n100,200,P1,P2\n300,400,P3,P4\n", (3, 4)),
        ("edge-1 P1 P2\nedge-2 P3 P4\n", (2, 3)),
    ],
)
def test_the_names_are_found_in_other_columns_and_that_is_said(write, content, columns):
    table = read(write, content)
    assert pairs_in(table) == [("P1", "P2"), ("P3", "P4")]
    assert OTHER_COLUMNS.format(*columns) in counts(table.account.notes)


@pytest.mark.parametrize(
    "content",
    [
        '"1" "51" "52"\n"2" "53" "54"\n"3" "55" "56"\n',
        "0,51,52\n1,53,54\n2,55,56\n",
        '"V1" "V2"\n"1" "51" "52"\n"2" "53" "54"\n"3" "55" "56"\n',
        ",0,1\n7,51,52\n3,53,54\n9,55,56\n",
        "geneA geneB\n51 52 1\n53 54 1\n55 56 1\n",
        "geneA geneB\n51 52 0.5\n53 54 0.2\n55 56 0.1\n",
        "id,partner,papers\n51,52,3\n53,54,7\n55,56,2\n",
    ],
)
def test_numbers_that_name_proteins_are_told_from_row_numbers(write, content):
    assert pairs_in(read(write, content, NUMBERS)) == [("51", "52"), ("53", "54"), ("55", "56")]


@pytest.mark.parametrize(
    "content",
    [
        "1 P1 P2\n0 P3 P4\n",
        "label,u,v\n1,P1,P2\n0,P3,P4\n",
        "protein1,protein2,score,interaction\nP1,P2,0.4,1\nP3,P4,0.2,0\n",
        '"a" "b" "label"\n"first" "P1" "P2" 1\n"second" "P3" "P4" 0\n',
        "P1\tP2\t\t1\nP3\tP4\t\t0\n",
        "P1\tP2\t1\nP1\tP2\t1\nP3\tP4\t\t0\n",
        "P1\t\tP2\t1\nP3\t\tP4\t0\n",
    ],
)
def test_a_negative_row_is_left_out_wherever_its_label_stands(write, content):
    table = read(write, content)
    assert (pairs_in(table), table.account.warnings) == ([("P1", "P2")], ())


def test_the_first_two_row_numbers_of_pandas_are_no_labels(write):
    assert len(read(write, "0,P1,P2\n1,P3,P4\n").a) == 2


def test_further_partners_in_a_row_are_not_dropped_in_silence(write):
    assert read(write, "P1 P2 P3 P4\nP5 P6\n").account.warnings == (MORE_NAMES.format(3),)
    assert read(write, "P1 P2 note\nP5 P6\n").account.warnings == ()
