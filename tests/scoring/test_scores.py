import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.scoring import Network, SprintScorer, open_similarity, score_pairs, score_rows
from tests.scoring.cases import (
    DEFAULT,
    all_pairs,
    case_of,
    crowd_case,
    family_case,
    index_of,
    resources_in,
)


def by_pairs(case, resources):
    proteins = len(case.sequences)
    scores = score_pairs(case.similarity, case.network, all_pairs(proteins), resources)
    return scores.reshape(proteins, proteins)


def by_rows(case, resources):
    rows = np.arange(len(case.sequences))[::-1]
    return score_rows(case.similarity, case.network, rows, resources)[::-1]


def by_panels(case, resources):
    scorer = SprintScorer.create(case.similarity, case.network, resources)
    scores = np.zeros((scorer.proteins, scorer.proteins))
    for start, stop in (0, 1), (1, scorer.proteins):
        for panel in scorer.panels(start, stop, resources):
            scores[panel.first : panel.first + len(panel.values), panel.first :] = panel.values
    return np.triu(scores) + np.triu(scores, 1).T


WAYS = [by_pairs, by_rows, by_panels]


@pytest.mark.parametrize("seed", range(18))
def test_scores_are_the_reference_s_to_the_bit(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("sprint_stream.scoring.tiles._LONG_SUMS_A_VECTOR", seed % 2 * 1.5)
    case = family_case(tmp_path, seed)
    expected = case.expected()
    assert expected.any()
    for way in WAYS:
        assert np.array_equal(way(case, case.resources), expected)


@pytest.fixture(scope="module")
def crowd(tmp_path_factory):
    case = crowd_case(tmp_path_factory.mktemp("crowd"))
    return case, case.expected()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("backend", "lanes"), [("portable", True), ("avx2", True), ("auto", False)]
)
@pytest.mark.parametrize(("memory", "threads"), [(0, 1), (0, 2), (10**9, 3)])
def test_resources_and_the_cutting_of_work_change_nothing(
    crowd, monkeypatch, way, backend, lanes, memory, threads
):
    case, expected = crowd
    monkeypatch.setattr("sprint_stream.scoring.tiles._LONG_SUMS_A_VECTOR", 0 if lanes else 100)
    monkeypatch.setattr("sprint_stream.scoring.tiles._MAPPED_ENTRIES", 400)
    monkeypatch.setattr("sprint_stream.scoring.tiles._STRIP_PROTEINS", 37)
    monkeypatch.setattr("sprint_stream.scoring.tiles._LEAST_STRIP_ENTRIES", 1)
    monkeypatch.setattr("sprint_stream.scoring.pairs._LEAST_MAPPED_BYTES", 5000)
    monkeypatch.setattr("sprint_stream.scoring.pairs._ENTRIES_A_CALL", 3000)
    monkeypatch.setattr("sprint_stream.scoring.pairs._MOST_ROWS", 40)
    resources = replace(case.resources, memory=memory, threads=threads, backend=backend)
    assert np.array_equal(way(case, resources), expected)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("sequences", "known"), [(["ACD", "WW"], [(0, 1), (0, 0)]), (["W" * 25, "C" * 25], [])]
)
def test_without_pieces_or_known_pairs_all_scores_are_zero(tmp_path, way, sequences, known):
    case = case_of(tmp_path, sequences, known)
    assert np.array_equal(way(case, case.resources), np.zeros((2, 2)))


def test_no_pairs_give_no_scores(crowd):
    case, _ = crowd
    assert score_pairs(case.similarity, case.network, [], case.resources).shape == (0,)
    assert score_rows(case.similarity, case.network, [], case.resources).shape == (0, 150)


@pytest.mark.parametrize("number", [-1, 150])
def test_a_number_that_is_no_protein_never_reaches_a_kernel(crowd, number):
    case, _ = crowd
    with pytest.raises(ValueError, match="protein numbers"):
        score_pairs(case.similarity, case.network, [(0, number)], case.resources)
    with pytest.raises(ValueError, match="protein numbers"):
        score_rows(case.similarity, case.network, [number], case.resources)
    with pytest.raises(ValueError, match="protein numbers"):
        Network([(number, 0)], 150)


@pytest.mark.parametrize(
    ("proteins", "shortest", "longest", "exceeded"), [(400, 150, 155, 2**30), (40, 20, 400, 2**28)]
)
def test_sums_beyond_16_and_32_bits_are_exact(
    tmp_path, monkeypatch, proteins, shortest, longest, exceeded
):
    """A window of W scores 240, so pieces of up to 155 residues fit in 16 bits."""
    monkeypatch.setattr("sprint_stream.scoring.tiles._LONG_SUMS_A_VECTOR", 0)
    rng = random.Random(0)
    hsps = {(0, q, 0, 0, rng.randint(shortest, longest)) for q in range(1, proteins)}
    hsps |= {(q - 1, q, 0, 1, rng.randint(shortest, longest)) for q in range(2, 40)}
    known = [(p, p + 1) for p in range(2, proteins - 1, 2)]
    case = case_of(tmp_path, ["W" * (longest + 1)] * proteins, known, 10**6, hsps=hsps)
    expected = case.expected()
    assert expected.max() * (longest + 1) ** 2 > exceeded
    for way, backend in product([by_rows, by_panels], ["portable", "avx2"]):
        assert np.array_equal(way(case, replace(case.resources, backend=backend)), expected)


def runs_of_w(length, shifts):
    return ["W" * length] * 2, {(0, 1, 0, shift, length - shift) for shift in range(shifts)}


@pytest.mark.parametrize("way", WAYS)
def test_totals_too_large_to_be_exact_are_refused(tmp_path, way):
    sequences, hsps = runs_of_w(20_000, 300)
    case = case_of(tmp_path, sequences, [(0, 1)], t_hc=10**12, hsps=hsps)
    with pytest.raises(InputError, match="lower --t-hc"):
        way(case, case.resources)


def test_sums_too_large_for_the_cache_are_refused(tmp_path):
    sequences, hsps = runs_of_w(20_000, 600)
    with pytest.raises(InputError, match="lower --t-hc"):
        case_of(tmp_path, sequences, [], t_hc=10**12, hsps=hsps)


@pytest.mark.parametrize(("t_hc", "name"), [(40, "all_pairs"), (6, "all_pairs_thc6")])
def test_the_original_s_hsps_give_the_original_s_scores(tmp_path, shared_data, t_hc, name):
    toy = shared_data / "toy"
    words = (toy / "proteins.fasta").read_text().split()
    numbers = {header[1:]: number for number, header in enumerate(words[::2])}
    hsps = []
    for fields in map(str.split, (toy / "original.hsp").read_text().splitlines()):
        if fields[0] == ">":
            pair = numbers[fields[1]], numbers[fields[3]]
        else:
            hsps.append((*pair, *map(int, fields)))
    known = [numbers[word] for word in (toy / "known.txt").read_text().split()]
    lines = [line.split() for line in (toy / f"original_{name}.txt").read_text().splitlines()]

    resources = resources_in(tmp_path)
    index = index_of(tmp_path, DEFAULT, words[1::2], hsps, as_written=True)
    similarity = open_similarity(index, t_hc, resources)
    pairs = [(numbers[a], numbers[b]) for a, b, _ in lines]
    scores = score_pairs(similarity, Network(known, len(numbers)), pairs, resources)
    assert scores.tolist() == pytest.approx([float(line[2]) for line in lines], rel=5.5e-6, abs=0)
