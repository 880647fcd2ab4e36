import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Matrix, Method
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.formats.proteins import read_proteins
from sprint_stream.indexing import (
    Corpus,
    HspIndex,
    bucket_blocks,
    estimate_search,
    resolve_backend,
    scan_blocks,
    search_hsps,
    search_outside,
)
from sprint_stream.indexing.workers import CAPACITY
from tests.families import family, letters
from tests.indexing.searching import DEFAULT, ENGINES, found, listed, resources_in
from tests.reference import find_hsps

# Long enough for keys of five letters, which the unrolled sieve needs; it resembles nothing.
PADDING = ["X" * 1000] * 72


def scaled(name, factor, shift=0):
    scores = read_matrix(name).array().astype(int) * factor + shift
    return Matrix(name, tuple(map(tuple, scores.tolist())))


@st.composite
def methods(draw):
    k = draw(st.sampled_from([3, 8, 12, 20, 21, 32, 40]))
    seed = st.text("11*", min_size=1, max_size=min(k, 14)).filter(lambda seed: "1" in seed)
    factor = draw(st.sampled_from([1, 1, 1, 3, 10]))
    name = draw(st.sampled_from(["PAM120", "BLOSUM62", "BLOSUM80"]))
    return Method(
        scaled(name, factor, draw(st.sampled_from([0, 0, 0, -3, 2]))),
        tuple(draw(st.lists(seed, min_size=1, max_size=3))),
        k,
        factor * draw(st.integers(-5, 30)),
        factor * draw(st.integers(-5, 3 * k)),
    )


def assert_every_engine_finds(expected, folder, method, sequences):
    for search, backend in ENGINES:
        hsps = found(folder, method, sequences, search, backend, threads=1)
        assert hsps == expected, (search, backend)


@settings(max_examples=60)
@given(methods(), st.integers(0, 10**6))
def test_any_method_finds_exactly_the_reference_hsps(tmp_path_factory, method, seed):
    sequences = family(seed, proteins=5)
    expected = sorted(find_hsps(method, sequences))
    assert_every_engine_finds(expected, tmp_path_factory.mktemp("search"), method, sequences)


def test_the_default_method_finds_exactly_the_reference_hsps(tmp_path):
    sequences = [*family(1, proteins=14), "ACDEF", "M"]
    expected = sorted(find_hsps(DEFAULT, sequences))
    assert len(expected) > 100
    for search, backend in ENGINES:
        hsps = found(tmp_path, DEFAULT, sequences + PADDING, search, backend)
        assert [hsp for hsp in hsps if hsp[1] < len(sequences)] == expected, (search, backend)


@pytest.mark.parametrize(
    ("k", "t_sim"), [(20, 35), (20, 170), (20, 240), (32, 35), (32, 300), (64, 500), (32, -150)]
)
def test_sums_beyond_eight_bits_are_exact(tmp_path, k, t_sim):
    method = replace(DEFAULT, k=k, t_sim=t_sim, seeds=("11*111*1*11", "1*1111"))
    sequences = ["W" * 70, "C" * 66 + "W" * 8, "D" * 40 + "WWWWW" + "V" * 30, "WC" * 35]
    expected = sorted(find_hsps(method, sequences))
    assert expected
    assert_every_engine_finds(expected, tmp_path, method, sequences)


def test_slabs_threads_and_memory_change_nothing(tmp_path, monkeypatch):
    sequences = family(2, proteins=90)
    expected = found(tmp_path, DEFAULT, sequences, "scan", threads=1)
    monkeypatch.setattr(bucket_blocks, "QUERY_SLAB", 32 * 700)
    monkeypatch.setattr(bucket_blocks, "TARGET_SLAB", 32 * 1500)
    monkeypatch.setattr(scan_blocks, "TARGETS_PER_UNIT", 777)
    monkeypatch.setattr("sprint_stream.indexing.buckets.FEWEST_SORTED", 1000)
    for search in ("buckets", "scan"):
        assert found(tmp_path, DEFAULT, sequences, search, threads=3) == expected
        assert found(tmp_path, DEFAULT, sequences, search, memory=0) == expected


def test_more_hsps_than_a_thread_can_hold_are_all_found_once(tmp_path):
    copies = 1100
    method = replace(DEFAULT, k=4, seeds=("11",), t_hit=20, t_sim=40)
    expected = copies * (copies - 1) // 2
    assert expected > 2 * CAPACITY
    for search in ("buckets", "scan"):
        corpus = Corpus(tmp_path / search, method, ["WWWW"] * copies)
        shards = search_hsps(corpus, 0, resources_in(tmp_path, threads=1), search=search)
        hsps = np.concatenate(list(HspIndex(corpus, shards, np.arange(copies)).hsps()))
        keys = np.sort(hsps["a"].astype(np.int64) << 32 | hsps["b"])
        assert len(keys) == expected
        assert np.diff(keys).all()


@pytest.mark.parametrize("search", ["buckets", "scan"])
@pytest.mark.parametrize("old", [2, 25])
def test_adding_proteins_finds_just_their_hsps(tmp_path, search, old):
    sequences = family(3, proteins=30)
    whole = found(tmp_path, DEFAULT, sequences, "scan")
    corpus = Corpus(tmp_path / "added", DEFAULT, sequences)
    added = listed(corpus, search_hsps(corpus, old, resources_in(tmp_path), search=search))
    assert added == [hsp for hsp in whole if hsp[1] >= old] != []


@pytest.mark.parametrize("search", ["buckets", "scan"])
def test_shares_add_up_to_the_whole(tmp_path, search):
    corpus = Corpus(tmp_path, DEFAULT, family(4, proteins=150))
    resources = resources_in(tmp_path)
    shares = [search_hsps(corpus, 0, resources, search=search, share=(i, 3)) for i in (1, 2, 3)]
    reports = []
    whole = search_hsps(corpus, 0, resources, reports.append, search)
    assert all(shares)
    assert sorted(shard.name for share in shares for shard in share) == [s.name for s in whole]
    assert reports[0].done == reports[0].total


def test_outside_sequences_meet_the_index_and_themselves_but_not_each_other(tmp_path):
    sequences = family(5, proteins=12)
    corpus = Corpus(tmp_path / "index", DEFAULT, sequences[:9])
    _, starts, batches = search_outside(corpus, sequences[9:], resources_in(tmp_path))
    starts = [*corpus.starts, *starts]
    expected = [
        (starts[p] + i, starts[q] + j, length - DEFAULT.k + 1)
        for p, q, i, j, length in find_hsps(DEFAULT, sequences)
        if q >= 9 and (p < 9 or p == q)
    ]
    assert sorted(np.concatenate(list(batches)).tolist()) == sorted(expected) != []


def test_unrelated_proteins_and_those_without_a_window_have_no_hsps(tmp_path):
    sequences = [letters(random.Random(0), 40), "W" * 19, "W" * 19, "A"]
    assert_every_engine_finds([], tmp_path, DEFAULT, sequences)


def test_auto_scans_small_jobs_and_uses_buckets_for_proteomes():
    assert estimate_search(DEFAULT, 0, 70_000, 2).search == "scan"
    assert estimate_search(DEFAULT, 11_000_000, 100_000, 2).search == "scan"
    assert estimate_search(DEFAULT, 0, 3_000_000, 2).search == "buckets"
    assert estimate_search(replace(DEFAULT, seeds=("1" * 8,)), 0, 3_000_000, 2).search == "scan"


def test_an_instruction_set_that_is_lacking_is_refused():
    with pytest.raises(InputError, match="portable"):
        resolve_backend("altivec")


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"k": 65}, "1 to 64"),
        ({"seeds": ("1-1",)}, "Write 1"),
        ({"seeds": ("***",)}, "at least one"),
        ({"k": 11}, "larger --k"),
        ({"t_sim": 20_000}, "10000"),
    ],
)
def test_settings_beyond_the_limits_are_refused(change, remedy):
    with pytest.raises(InputError, match=remedy):
        replace(DEFAULT, **change)


def test_the_toy_set_has_the_originals_hsps_and_one_more(tmp_path, shared_data):
    proteins, _ = read_proteins(shared_data / "toy" / "proteins.fasta")
    numbers = {protein.name: number for number, protein in enumerate(proteins)}
    original = set()
    for line in (shared_data / "toy" / "original.hsp").read_text().splitlines():
        if line.startswith(">"):
            pair = [numbers[name] for name in line.split()[1::2]]
            continue
        *starts, length = map(int, line.split())
        (p, i), (q, j) = sorted(zip(pair, starts, strict=True))
        if (p, i) != (q, j):
            original.add((p, q, i, j, length))
    assert len(original) == 1749
    for search, backend in ENGINES:
        hsps = found(tmp_path, DEFAULT, [protein.sequence for protein in proteins], search, backend)
        assert len(hsps) == 1750
        assert original < set(hsps)
