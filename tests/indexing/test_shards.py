import numpy as np
import pytest

from sprint_stream.core.errors import DatabaseError
from sprint_stream.indexing import (
    HSP,
    Corpus,
    remove_unlisted,
    repair_shards,
    search_hsps,
    write_imported,
)
from sprint_stream.indexing.shards import FRAME_HSPS, inspect_shard, read_shard, write_shard
from tests.families import family
from tests.indexing.searching import DEFAULT, listed, resources_in


def random_hsps(count, limit):
    numbers = np.random.default_rng(0).integers(0, limit, (count, 3), dtype=np.uint32)
    return numbers.view(HSP).ravel()


def in_order(hsps):
    return hsps[np.lexsort([hsps[field] for field in HSP.names])]


@pytest.mark.parametrize(
    ("count", "limit"), [(0, 9), (1, 9), (900, 300), (900, 2**32), (FRAME_HSPS + 5, 2**20)]
)
def test_a_shard_gives_back_its_hsps_and_its_checksum_ignores_their_order(tmp_path, count, limit):
    hsps = random_hsps(count, limit)
    shard = write_shard(tmp_path / "one", np.array_split(hsps, 3), "{}")
    read = np.concatenate([hsps[:0], *read_shard(tmp_path / "one")])
    assert np.array_equal(in_order(read), in_order(hsps))
    assert inspect_shard(tmp_path / "one", "{}") == shard
    assert write_shard(tmp_path / "other", [hsps[::-1]], "{}").checksum == shard.checksum


def test_no_changed_byte_or_cut_goes_unnoticed(tmp_path):
    path = tmp_path / "shard"
    write_shard(path, [random_hsps(5, 1000)], "{}")
    whole = path.read_bytes()
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            assert inspect_shard(path, "{}") is None, at


@pytest.mark.parametrize("search", ["buckets", "scan"])
def test_shards_are_made_again_also_after_proteins_were_added(tmp_path, search):
    sequences, resources = family(6, proteins=130), resources_in(tmp_path)
    shards = search_hsps(Corpus(tmp_path, DEFAULT, sequences[:120]), 0, resources, search=search)
    corpus = Corpus(tmp_path, DEFAULT, sequences)
    before = listed(corpus, shards)
    assert repair_shards(corpus, shards, resources) == []
    (tmp_path / shards[0].name).unlink()
    (tmp_path / shards[1].name).write_bytes(b"damaged")
    with pytest.raises(DatabaseError, match=shards[0].name):
        listed(corpus, shards)
    assert repair_shards(corpus, shards, resources) == [shards[0].name, shards[1].name]
    assert listed(corpus, shards) == before


def test_a_damaged_imported_shard_asks_for_its_file(tmp_path):
    corpus = Corpus(tmp_path, DEFAULT, family(7))
    shards = write_imported(corpus, [random_hsps(5, 100)], "old.hsp")
    (tmp_path / shards[0].name).write_bytes(b"")
    with pytest.raises(DatabaseError, match=r"--hsps old\.hsp"):
        repair_shards(corpus, shards, resources_in(tmp_path))


def test_the_hsps_of_removed_proteins_are_passed_over(tmp_path):
    corpus = Corpus(tmp_path, DEFAULT, family(8, proteins=12))
    shards = search_hsps(corpus, 0, resources_in(tmp_path))
    kept = list(range(1, 11))
    expected = [(p - 1, q - 1, *rest) for p, q, *rest in listed(corpus, shards) if p > 0 and q < 11]
    assert listed(corpus, shards, np.array(kept)) == expected != []


def test_tidying_removes_only_our_own_unlisted_files(tmp_path):
    search_hsps(Corpus(tmp_path, DEFAULT, family(9)), 0, resources_in(tmp_path))
    corpus = Corpus(tmp_path, DEFAULT, family(10))
    shards = search_hsps(corpus, 0, resources_in(tmp_path))
    (tmp_path / "notes.txt").touch()
    remove_unlisted(corpus, shards)
    needed = {"notes.txt", corpus.residues_path.name, *(shard.name for shard in shards)}
    assert {path.name for path in tmp_path.iterdir()} == needed
