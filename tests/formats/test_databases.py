import csv
import io

import pandas as pd
import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.formats.collector import (
    FEW_PUBLICATIONS,
    INCOMPLETE,
    LOW_CONFIDENCE,
    NEGATIVE,
    NO_CONFIDENCE,
    NOT_PHYSICAL,
    NOT_PROTEINS,
    OTHER_SYSTEM,
)
from sprint_stream.formats.filters import Filters
from sprint_stream.formats.pair_list import ALL_STRING_LINKS
from sprint_stream.formats.pairs import read_pairs
from sprint_stream.formats.sif import LONE_NODE
from tests.formats.samples import biogrid_row, counts, index_of, mitab_row, pairs_in

A, B, C = ("P00001", "AAA1"), ("P00002", "BBB2"), ("P00003", "CCC3")
BIOGRID = (
    biogrid_row(A, B)
    + biogrid_row(B, A, "Affinity Capture-MS", paper="2")
    + biogrid_row(A, A)
    + biogrid_row(A, A)
    + biogrid_row(A, C, "Synthetic Lethality", "genetic")
    + biogrid_row(B, C, "Affinity Capture-RNA")
)
STRING = "protein1 protein2 combined_score\n11.A 11.B 700\n11.B 11.A 700\n11.A 11.C 699\n"
U1, U2, U3 = (f"uniprotkb:P0000{number}" for number in (1, 2, 3))


def test_biogrid_keeps_the_physical_interactions_of_proteins(write):
    table = read_pairs(write(BIOGRID))
    assert table.account.format == "BioGRID TAB3"
    assert table.mentions == [(*A, "taxid:1111"), (*B, "taxid:1111")]
    assert pairs_in(table) == [(A[0], A[0]), (A[0], B[0])]
    assert counts(table.account.left_out) == {NOT_PHYSICAL: 1, NOT_PROTEINS: 1}


def test_biogrid_tab2_has_no_accessions(write):
    table = read_pairs(write(biogrid_row(A, B, width=24)))
    assert (table.account.format, pairs_in(table)) == ("BioGRID TAB2", [(A[1], B[1])])


def test_biogrid_is_still_filtered_when_columns_were_deleted(write):
    header = "Experimental System,Official Symbol Interactor A,Official Symbol Interactor B\n"
    table = read_pairs(write(header + "Two-hybrid,A,B\nDosage Rescue,A,C\n"))
    assert (pairs_in(table), counts(table.account.left_out)) == ([("A", "B")], {NOT_PHYSICAL: 1})


def test_a_named_system_admits_its_rows_and_no_others(write):
    table = read_pairs(write(BIOGRID), filters=Filters(systems=("synthetic lethality",)))
    assert pairs_in(table) == [(A[0], C[0])]
    assert counts(table.account.left_out) == {OTHER_SYSTEM: 4, NOT_PROTEINS: 1}


def test_publications_are_counted_over_the_rows_of_a_pair_and_once_each(write):
    table = read_pairs(write(BIOGRID), filters=Filters(min_publications=2))
    assert pairs_in(table) == [(A[0], B[0])]
    assert counts(table.account.left_out)[FEW_PUBLICATIONS] == 2


def test_pairs_to_score_are_not_filtered(write):
    assert len(read_pairs(write(BIOGRID), "score").a) == 6


@pytest.mark.parametrize("content", [BIOGRID, mitab_row(U1, U2) * 2], ids=["BioGRID", "MITAB"])
def test_a_last_row_that_was_cut_off_is_counted(write, content):
    table = read_pairs(write(content + content[:50]))
    assert counts(table.account.left_out)[INCOMPLETE] == 1


@pytest.mark.parametrize(("width", "version"), [(15, 5), (31, 5), (36, 6), (42, 7), (46, 8)])
@pytest.mark.parametrize("header", ["", "#ID A\tID B" + "\tx" * 13, "ID A\tID B" + "\tx" * 13])
def test_mitab_is_told_by_its_rows(write, width, version, header):
    table = read_pairs(write(header + "\n" + mitab_row(U1, U2, width)))
    assert (table.account.format, table.account.read) == (f"PSI-MITAB 2.{version}", 1)
    assert pairs_in(table) == [("P00001", "P00002")]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (mitab_row(U1, U3, c36="TRUE"), NEGATIVE),
        (mitab_row(U1, "intact:EBI-1", c22='psi-mi:"MI:0320"(ribonucleic acid)'), NOT_PROTEINS),
        (mitab_row(U1, 'chebi:"CHEBI:1"', c22="-"), NOT_PROTEINS),
        (mitab_row(U1, "-", c22="-"), NOT_PROTEINS),
        (mitab_row(U1, U3, c12='psi-mi:"MI:0403"(colocalization)'), NOT_PHYSICAL),
        (mitab_row(U1, U3, c12='psi-mi:"MI:0794"(x)'), NOT_PHYSICAL),
        (mitab_row(U1, U3, c7='psi-mi:"MI:0254"(genetic interference)'), NOT_PHYSICAL),
    ],
    ids=range(7),
)
def test_mitab_keeps_the_positive_physical_interactions_of_proteins(write, row, reason):
    table = read_pairs(write(row + mitab_row(U1, U2)))
    assert (len(table.a), counts(table.account.left_out)) == (1, {reason: 1})


def test_mitab_gives_accessions_first_and_no_synonyms(write):
    row = mitab_row(
        "entrez gene/locuslink:77",
        U2 + "-PRO_0000000001",
        c3="biogrid:5|entrez gene/locuslink:AAA1|uniprot/swiss-prot:P00001",
        c5="entrez gene/locuslink:OLD1(gene name synonym)",
        c6='uniprotkb:"b(2)"(gene name)',
    )
    assert read_pairs(write(row)).mentions == [
        ("P00001", "77", "AAA1", "taxid:1111"),
        ("P00002-PRO_0000000001", "b(2)", "taxid:1111"),
    ]


def test_mitab_is_filtered_by_score_method_and_publications(write):
    path = write(
        mitab_row(U1, U2, c15="author score:9|intact-miscore:0.6", c9="pubmed:1|imex:IM-1")
        + mitab_row(U1, U3, c15="author score:9|intact-miscore:0.3", c9="pubmed:1|pubmed:2")
        + mitab_row(U2, U3, c7='psi-mi:"MI:0096"(pull down)')
    )
    confident = read_pairs(path, filters=Filters(min_confidence=0.6))
    assert counts(confident.account.left_out) == {LOW_CONFIDENCE: 1, NO_CONFIDENCE: 1}
    for system, kept in (("Two-hybrid", 2), ("MI:0096", 1)):
        assert len(read_pairs(path, filters=Filters(systems=(system,))).a) == kept
    assert pairs_in(read_pairs(path, filters=Filters(min_publications=2))) == [(A[0], C[0])]


@pytest.mark.parametrize("least", [0.7, 700])
@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_string_is_filtered_on_either_scale(write, least, separator):
    table = read_pairs(write(STRING.replace(" ", separator)), filters=Filters(least))
    assert (table.account.format, pairs_in(table)) == ("STRING links", [("11.A", "11.B")])


def test_the_channels_of_string_are_not_taken_for_labels_or_the_score(write):
    content = "protein1 protein2 fusion combined_score\n11.A 11.B 0 900\n"
    assert len(read_pairs(write(content), filters=Filters(700)).a) == 1


def test_string_links_draw_a_warning_unless_they_are_named_physical(write):
    assert read_pairs(write(STRING, "11.protein.links.txt")).account.warnings == (ALL_STRING_LINKS,)
    assert not read_pairs(write(STRING, "11.protein.physical.links.txt")).account.warnings


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        (
            "A_HUMAN\t1\tB_HUMAN\t2\t0.9\texperiments:in vivo,Two-hybrid;pmids:1,2;sources:X\n"
            "A_HUMAN\t1\t\t3\t0.5\t\n",
            ("A_HUMAN", "B_HUMAN"),
        ),
        (
            "accession_A\tname_A\tentrez_A\taccession_B\tname_B\tentrez_B\tscore\tinfo\n"
            "P00001\tA_HUMAN\t1\tP00002\tB_HUMAN\t2\t0.9\texperiments:Two-hybrid;pmids:1,2\n"
            "P00001\tA_HUMAN\t1\tP00003\tC_HUMAN\t3\t0.5\tpmids:1\n",
            ("P00001", "P00002"),
        ),
    ],
    ids=["version 2", "version 3"],
)
def test_hippie_is_read_and_filtered(write, content, kept):
    account = read_pairs(write(content)).account
    assert (account.format, account.read, account.kept) == ("HIPPIE", 2, 2)
    for filters in (Filters(0.7), Filters(systems=("two hybrid",)), Filters(min_publications=2)):
        assert pairs_in(read_pairs(write(content), filters=filters)) == [kept]


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_sif_pairs_the_first_name_with_each_from_the_third_on(write, separator):
    table = read_pairs(write("A pp B C\nLONE\nB pd D\nC gl D\n".replace(" ", separator)))
    assert (table.account.format, pairs_in(table)) == ("SIF", [("A", "B"), ("A", "C")])
    assert counts(table.account.left_out) == {NOT_PROTEINS: 1, NOT_PHYSICAL: 1}
    assert counts(table.account.notes) == {LONE_NODE: 1}


def test_a_table_of_edges_has_only_one_partner_in_a_row(write):
    table = read_pairs(write("source,interaction,target,weight\nA,pp,B,3\n"))
    assert pairs_in(table) == [("A", "B")]


def test_the_format_can_be_overridden(write):
    assert pairs_in(read_pairs(write("A xx B\n"), format="sif")) == [("A", "B")]
    assert pairs_in(read_pairs(write("A xx B\n"), names=index_of("A", "B"))) == [("A", "B")]
    assert pairs_in(read_pairs(write("A pp B\n"), format="pairs")) == [("A", "pp")]
    headless = write(STRING.partition("\n")[2])
    assert len(read_pairs(headless, format="STRING", filters=Filters(0.7)).a) == 1
    for format, message in (("mitab", "columns of PSI-MITAB"), ("csv", "Choose one of pairs, ")):
        with pytest.raises(InputError, match=message):
            read_pairs(write("A B\n"), format=format)


PUBLIC_SAMPLES = {
    "biogrid.tab2.txt": ("BioGRID TAB2", 3, 3),
    "biogrid.tab3.txt": ("BioGRID TAB3", 114, 73),
    "dip.mitab": ("PSI-MITAB 2.5", 2, 2),
    "hippie.txt": ("HIPPIE", 10, 10),
    "intact.mitab25.tsv": ("PSI-MITAB 2.5", 199, 196),
    "intact.mitab27.txt": ("PSI-MITAB 2.7", 14, 14),
    "signor.mitab28.txt": ("PSI-MITAB 2.8", 4, 2),
}


@pytest.mark.parametrize("name", PUBLIC_SAMPLES)
def test_public_samples_read_the_same_after_excel_pandas_or_r(shared_data, write, name):
    path = shared_data / "formats" / name
    clean = read_pairs(path)
    assert (clean.account.format, clean.account.read, clean.account.kept) == PUBLIC_SAMPLES[name]
    rows = [line.rstrip("\t").split("\t") for line in path.read_text("utf-8").splitlines()]
    has_header = len(rows) > clean.account.read
    excel, r = io.StringIO(), io.StringIO()
    csv.writer(excel, delimiter=";").writerows([["My download"], [], *rows])
    numbered = [[number, *row] for number, row in enumerate(rows[has_header:], 1)]
    csv.writer(r, delimiter="\t", quoting=csv.QUOTE_ALL).writerows(rows[:has_header] + numbered)
    pandas = pd.DataFrame(rows[has_header:], columns=rows[0] if has_header else None).to_csv()
    for saved in (excel.getvalue(), r.getvalue(), pandas):
        table = read_pairs(write(saved))
        assert (table.mentions, pairs_in(table)) == (clean.mentions, pairs_in(clean))
        assert table.account.read == clean.account.read
