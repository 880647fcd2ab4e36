from itertools import combinations_with_replacement

import pytest

from tests import reference
from tests.compat.files import (
    as_the_original,
    assert_same_scores,
    listing,
    method,
    proteins,
    rows,
    write_fasta,
    write_pairs,
)

PROTEINS = proteins(3)
NAMES = list(PROTEINS)
KNOWN = [(0, 1), (2, 2), (1, 0), (3, 5), (6, 7), (3, 5)]
INPUTS = "-p p.fa -h p.hsp -tr known"


@pytest.fixture(autouse=True)
def inputs(folder, compute):
    write_fasta("p.fa", PROTEINS)
    write_pairs("known", [(NAMES[a], NAMES[b]) for a, b in KNOWN])
    compute("-p p.fa -h p.hsp")


def expected_scores(t_hc=40):
    sequences = list(as_the_original(PROTEINS).values())
    scores = reference.find_scores(method(), sequences, KNOWN, t_hc)
    pairs = combinations_with_replacement(range(len(NAMES)), 2)
    return {(NAMES[a], NAMES[b]): f"{scores.get((a, b), 0):g}" for a, b in pairs}


@pytest.mark.parametrize("t_hc", [40, 5, 0])
def test_all_pairs_replace_the_output_in_the_order_of_the_proteins(predict, folder, t_hc):
    (folder / "out").write_text("stale\n")
    predict(f"{INPUTS} -e -o out -Thc {t_hc}")
    assert rows("out") == [[*pair, score] for pair, score in expected_scores(t_hc).items()]
    assert listing() == ["known", "out", "p.fa", "p.hsp"]


def test_test_pairs_are_appended_in_their_order_with_repeats(predict):
    a, b, c = NAMES[:3]
    write_pairs("pos", [(b, a), (c, c), (a, b)])
    write_pairs("neg", [(a, c)])
    for _ in range(2):
        predict(f"{INPUTS} -neg neg -pos pos -o out")
    scores = expected_scores()
    positives = [[scores[pair], "1"] for pair in [(a, b), (c, c), (a, b)]]
    negatives = [[scores[a, c], "0"]]
    assert rows("out") == (positives + negatives) * 2
    assert rows("out.pos") == positives * 2
    assert rows("out.neg") == negatives * 2


def test_a_pair_with_an_unknown_name_gets_no_line_but_a_warning(predict):
    a, b = NAMES[:2]
    write_pairs("pos", [(a, a), (a, "nobody"), (a.upper(), b), (a, b)])
    warning = predict(f"{INPUTS} -pos pos -o out")
    assert "pos: 2 pairs" in warning
    assert "line 2: nobody" in warning
    assert "do not match" in warning
    assert rows("out") == [[expected_scores()[pair], "1"] for pair in [(a, a), (a, b)]]
    assert rows("out.neg") == []


def test_unknown_names_among_known_pairs_and_hsps_are_skipped_and_reported(predict, folder):
    with (folder / "known").open("a") as file:
        file.write(f"nobody {NAMES[0]}\n")
    with (folder / "p.hsp").open("a") as file:
        file.write(f"> {NAMES[0]} and stranger\n0 900 20\n")
    warnings = predict(f"{INPUTS} -e -o out")
    assert "line 7: nobody" in warnings
    assert "left out 1 HSP" in warnings
    assert "stranger" in warnings
    assert [score for *_, score in rows("out")] == list(expected_scores().values())


@pytest.mark.parametrize(
    ("hsps", "scores"),
    [
        # Each window of W against W scores 240, and each protein has 21 residues.
        ("> a and a\n0 0 21\n> b and b\n0 0 21\n", [0, 2 * 480 * 2, 0]),
        ("> a and a\n0 0 21\n0 0 21\n> b and b\n0 0 21\n", [0, 2 * 960 * 2, 0]),
        ("> a and a\n0 0 21\n0 1 20\n> b and b\n0 0 21\n", [0, 2 * 720 * 2, 0]),
        ("> a and a\n0 0 21\n0 1 20\n1 0 20\n> b and b\n0 0 21\n", [0, 2 * 960 * 2, 0]),
        ("> b and a\n0 1 20\n", [0, 2 * 240, 0]),
    ],
    ids=["plain", "twice", "one orientation", "both orientations", "no self HSPs"],
)
def test_every_line_counts_as_it_stands(predict, folder, hsps, scores):
    write_fasta("p.fa", {"a": "W" * 21, "b": "W" * 21})
    write_pairs("known", [("a", "b")])
    (folder / "p.hsp").write_text(hsps)
    predict(f"{INPUTS} -e -o out")
    assert [score for *_, score in rows("out")] == [f"{total / 21**2:g}" for total in scores]


def test_a_protein_without_a_window_scores_zero(predict, folder):
    write_fasta("p.fa", {"a": "W" * 21, "tiny": "MKW"})
    write_pairs("known", [("a", "tiny")])
    (folder / "p.hsp").write_text("> a and a\n0 0 21\n> tiny and tiny\n0 0 3\n")
    assert "(tiny)" in predict(f"{INPUTS} -e -o out")
    assert [score for *_, score in rows("out")] == ["0"] * 3


def test_all_pairs_win_over_test_pairs(predict):
    assert "ignored" in predict(f"{INPUTS} -e -pos known -neg known -o out")
    assert len(rows("out")) == len(expected_scores())
    assert listing() == ["known", "out", "p.fa", "p.hsp"]


@pytest.mark.parametrize(
    ("line", "content", "message"),
    [
        (f"{INPUTS} -o out", "", "which pairs to score"),
        (f"{INPUTS} -e", "", "-o"),
        (f"{INPUTS} -e -o p.hsp", "", "is an input"),
        (f"{INPUTS} -pos known -neg missing -o out", "", "missing does not exist"),
        (f"{INPUTS} -pos bad -o out", "p3 p10\np3\n", "bad, line 2"),
        (f"{INPUTS} -tr bad -e -o out", "p3 p10 1\np3 p6 0\n", "bad, line 2"),
        (f"{INPUTS} -h bad -pos known -o out", "> p3 and p10\n0 5000 20\n", "bad, line 2"),
        (f"{INPUTS} -p bad -e -o out", ">a\nMKW\n>a\nMKF\n", "bad, line 3"),
    ],
)
def test_mistakes_get_a_message_and_leave_nothing(predict, folder, line, content, message):
    (folder / "bad").write_text(content)
    assert message in predict(line, fails=True)
    assert listing() == ["bad", "known", "p.fa", "p.hsp"]


@pytest.mark.parametrize(
    ("flags", "original", "column"),
    [
        ("-e", "original_all_pairs.txt", 2),
        ("-e -Thc 6", "original_all_pairs_thc6.txt", 2),
        ("-pos test_positive.txt -neg test_negative.txt", "original_test_scores.txt", 0),
    ],
)
def test_the_originals_toy_scores_are_reproduced(
    predict, folder, shared_data, monkeypatch, flags, original, column
):
    monkeypatch.chdir(shared_data / "toy")
    predict(f"-p proteins.fasta -h original.hsp -tr known.txt {flags} -o", folder / "out")
    assert_same_scores(folder / "out", original, column)
