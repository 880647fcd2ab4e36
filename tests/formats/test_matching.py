import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.formats.filters import Filters
from sprint_stream.formats.matching import (
    MOSTLY_UNMATCHED,
    NO_PROTEIN,
    OWN_PARTNERS,
    REPEATED,
    SEVERAL_PROTEINS,
    match_pairs,
)
from sprint_stream.formats.names import AMBIGUOUS, UNMATCHED, NameIndex
from sprint_stream.formats.pairs import read_pairs
from sprint_stream.formats.proteins import read_proteins
from tests.formats.samples import counts, index_of_headers, workbook

NAMES = index_of_headers("P1 GN=ONE", "P2 GN=TWIN", "P3 GN=TWIN")
ROWS = "P2 P1 1\nONE P2 1\nP3 P3 1\nP1 X9 1\nTWIN P1 1\nP1 P3 0\nX9 P1 1\n"


def matched(path, use="known", **options):
    return match_pairs(read_pairs(path, use, names=NAMES), NAMES, **options)


def test_every_row_of_known_pairs_is_kept_or_has_a_reason(write):
    pairs = matched(write(ROWS))
    assert (pairs.a.tolist(), pairs.b.tolist()) == ([0, 2], [1, 2])
    account, left_out = pairs.account, counts(pairs.account.left_out)
    assert account.read == 7 == account.kept + sum(left_out.values())
    assert [left_out[reason] for reason in (NO_PROTEIN, SEVERAL_PROTEINS, REPEATED)] == [2, 1, 1]
    assert (account.unmatched, set(account.unmatched_names)) == (2, {"X9", "TWIN"})
    assert "line 4: X9" in str(account)
    assert "line 5: TWIN fits P2, P3" in str(account)


def test_pairs_to_score_keep_their_places(write):
    assert matched(write(ROWS), "score").a.tolist() == [1, 0, 2, 0, AMBIGUOUS, 0, UNMATCHED]


def test_labels_stay_with_their_pairs(write):
    pairs = matched(write(ROWS), "labelled")
    assert (pairs.b.tolist(), pairs.labels.tolist()) == ([0, 1, 2, 2], [True, True, True, False])


def test_mostly_unmatched_rows_stop_the_read_and_show_both_kinds_of_name(write):
    path = write("P1 P2\nENSG1 ENSG2\nENSG1 ENSG3\n")
    with pytest.raises(
        InputError, match=r"(?s)2 of its 3 rows have a name that matches no.*ENSG1 +P1\n.*--aliases"
    ):
        matched(path)
    assert matched(path, allow_unmatched=True).account.kept == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("P1,TWIN", "loses 2 of its 3 rows.*fits P2, P3"),
        ("P1,", "loses 2 of its 3 rows.*lacks a name"),
    ],
)
def test_it_is_enough_that_most_rows_lose_one_side(write, row, message):
    assert matched(write(f"P1,P2\n{row}\n")).account.kept == 1
    with pytest.raises(InputError, match=f"(?s){message}"):
        matched(write(f"P1,P2\n{row}\n{row}\n"))


def test_a_part_of_the_proteome_draws_a_warning_until_hardly_a_row_is_left(write):
    assert matched(write("P1,P2\n" + 3 * "P1,X9\n")).account.warnings == (MOSTLY_UNMATCHED,)
    with pytest.raises(InputError, match="5 of its 6 rows have a name that matches no protein"):
        matched(write("P1,P2\n" + 5 * "P1,X9\n"))


def test_a_refusal_keeps_the_warning_that_explains_it(write):
    path = write(workbook(Legend=[["Column", "Meaning"]], Data=[["P1", "P2"]]))
    with pytest.raises(InputError, match="Only the sheet Legend was read, not Data"):
        matched(path)


def test_two_columns_that_name_the_same_protein_draw_a_warning(write):
    assert matched(write("P1 ONE\np2 P2\n")).account.warnings == (OWN_PARTNERS,)
    assert matched(write("P1 P1\nP2 P2\n")).account.warnings == ()


def test_a_file_that_leaves_no_pair_says_why(write):
    with pytest.raises(InputError, match=r"(?s)no pair matches.*Did you mean ONE for ONEE"):
        matched(write("P1 ONEE\n"))
    with pytest.raises(InputError, match=r"(?s)leaves no pair.*below --min-confidence"):
        match_pairs(read_pairs(write("P1 P2 0.3\n"), filters=Filters(0.5)), NAMES)


@pytest.mark.parametrize("row", ["P1 X9", "P1 TWIN", "P1"])
def test_strict_refuses_a_lost_row(write, row):
    with pytest.raises(InputError, match=r"(?s)--strict.*line 3"):
        matched(write(f"P1 P2\nP1 P3\n{row}\n"), strict=True)


def test_strict_refuses_a_row_that_a_filter_cannot_judge(write):
    table = read_pairs(write("P1 P2 0.9\nP1 P3 0.1\nP2 P3 NA\n"), filters=Filters(0.5))
    with pytest.raises(InputError, match=r"--strict.*\n  1 row: .*no confidence.*line 3[^\n]*$"):
        match_pairs(table, NAMES, strict=True)


def test_strict_takes_repeats_and_negatives_for_no_loss(write):
    assert matched(write("P1 P2 1\nP2 P1 1\nP1 P3 0\n"), strict=True).account.kept == 1


def test_a_symbol_that_became_a_date_is_pointed_out(write):
    assert "turned into a date" in matched(write("P1 P2\nP1 2-Sep\n")).account.warnings[0]


def test_biogrid_finds_the_same_yeast_proteins_by_symbol_as_by_accession(shared_data, write):
    names = NameIndex(read_proteins(shared_data / "yeast" / "proteins.fasta.gz")[0])
    tab3 = shared_data / "formats" / "biogrid.tab3.txt"
    tab2 = "".join(
        "\t".join(line.split("\t")[:23]) + "\t-\n" for line in tab3.read_text().splitlines()
    )
    by_accession, by_symbol = (match_pairs(read_pairs(path), names) for path in (tab3, write(tab2)))
    assert (by_accession.account.kept, by_accession.account.unmatched) == (41, 0)
    assert set(zip(by_symbol.a, by_symbol.b, strict=True)) == set(
        zip(by_accession.a, by_accession.b, strict=True)
    )
