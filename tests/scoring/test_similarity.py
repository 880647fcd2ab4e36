import errno
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sprint_stream.scoring import find_similarity, open_similarity, prune
from sprint_stream.scoring.checked import Checksum
from tests.scoring.cases import crowd_case


def cache_of(similarity):
    paths = similarity.manifest.parent.glob(f"{similarity.key}.*")
    return {path.suffix: path.read_bytes() for path in paths if path != similarity.manifest}


@pytest.fixture
def case(tmp_path):
    return crowd_case(tmp_path, 40)


def test_a_finished_cache_is_opened_without_the_shards(case):
    for shard in case.index.shards:
        (case.index.folder / shard.name).unlink()
    assert open_similarity(case.index, case.t_hc, case.resources).hsps == len(case.hsps)
    assert find_similarity(case.index, case.t_hc).key == case.similarity.key
    assert find_similarity(case.index, case.t_hc + 1) is None


@pytest.mark.parametrize("suffix", [".npz", ".entries", ".crosses", ".counts"])
@pytest.mark.parametrize("harm", ["flip", "cut", "empty", "remove"])
def test_a_damaged_cache_is_made_again(case, suffix, harm):
    before, path = cache_of(case.similarity), case.similarity.manifest.with_suffix(suffix)
    data = bytearray(path.read_bytes())
    flipped = data.copy()
    flipped[len(data) // 2] ^= 4
    path.write_bytes({"flip": flipped, "cut": data[:-4]}.get(harm, b""))
    if harm == "remove":
        path.unlink()
    assert find_similarity(case.index, case.t_hc) is None
    assert cache_of(open_similarity(case.index, case.t_hc, case.resources)) == before


@pytest.mark.parametrize("threads", [1, 2])
def test_the_least_memory_gives_the_same_cache(case, monkeypatch, threads):
    before, reports = cache_of(case.similarity), []
    prune(case.index.folder, None)
    monkeypatch.setattr("sprint_stream.scoring.similarity.LEAST_WORKING_BYTES", 1000)
    monkeypatch.setattr("sprint_stream.scoring.pieces._PIECES_A_BATCH", 10)
    resources = replace(case.resources, memory=0, threads=threads)
    again = open_similarity(case.index, case.t_hc, resources, reports.append)
    assert cache_of(again) == before
    assert np.array_equal(again.offsets, case.similarity.offsets)
    last_reports = {report.stage: report for report in reports}
    assert "Counting windows, part 3" in last_reports
    assert all(report.done == report.total for report in last_reports.values())
    assert not list(resources.scratch.iterdir())


def test_a_read_only_index_is_cached_on_scratch(case, monkeypatch):
    real_open = Path.open

    def guarded_open(path, mode="r", *arguments, **options):
        if mode != "rb" and case.index.folder in path.parents:
            raise OSError(errno.EROFS, "read-only file system")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", guarded_open)
    similarity = open_similarity(case.index, 7, case.resources)
    assert similarity.manifest.parent == case.resources.scratch
    assert similarity.t_hc == 7


def test_pruning_keeps_only_the_cache_in_use(case):
    other = open_similarity(case.index, 7, case.resources)
    prune(case.index.folder, other)
    assert find_similarity(case.index, 7) is not None
    assert not cache_of(case.similarity)


def test_a_similarity_travels_as_a_path(case):
    sent = pickle.dumps(case.similarity)
    assert b"numpy" not in sent
    assert np.array_equal(pickle.loads(sent).take([3]).entries, case.similarity.rows(3, 4).entries)


def test_a_checksum_does_not_depend_on_how_the_bytes_arrive():
    data = np.random.default_rng(0).integers(0, 256, 101, dtype=np.uint8)
    whole, in_parts = Checksum(), Checksum()
    whole.add(data)
    for part in np.split(data, [1, 2, 2, 9, 16, 51]):
        in_parts.add(part)
    assert np.array_equal(whole.value(), in_parts.value())
