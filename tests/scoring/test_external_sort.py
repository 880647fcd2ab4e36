import tracemalloc

import numpy as np
import pytest

from sprint_stream.core.external_sort import sort_order, sorted_batches

RECORD = np.dtype([("few", "<u4"), ("wide", "<i8"), ("huge", "<u8"), ("x", "<f8"), ("at", "<i4")])
KEYS = [["few"], ["-few", "wide"], ["-x", "few"], ["x", "-huge", "-wide"], ["at"], ["-at"]]


def records(count):
    rng = np.random.default_rng(count)
    made = np.empty(count, RECORD)
    made["few"] = rng.integers(0, 4, count)
    made["wide"] = rng.choice([-(2**63), -1, 0, 7, 2**63 - 1], count)
    made["huge"] = rng.integers(0, 2**64, count, dtype=np.uint64)
    made["x"] = rng.choice([-np.inf, -2.5, -1e-300, -0.0, 0.0, 0.1, 3e200], count)
    made["at"] = np.arange(count)
    return made


def plainly_sorted(made, keys):
    rows = made.tolist()
    for key in reversed(keys):
        field = RECORD.names.index(key.removeprefix("-"))
        rows.sort(key=lambda row: row[field], reverse=key.startswith("-"))
    return rows


@pytest.mark.parametrize("keys", KEYS, ids=" ".join)
@pytest.mark.parametrize(("count", "memory"), [(1, 0), (64, 0), (300, 0), (900, 10**6)])
def test_the_sort_is_stable_whatever_the_memory(tmp_path, keys, count, memory):
    made = records(count)
    batches = list(sorted_batches(np.array_split(made, 7), keys, memory, tmp_path))
    assert np.concatenate(batches).tolist() == plainly_sorted(made, keys)
    assert all(len(batch) for batch in batches)
    assert not list(tmp_path.iterdir())


def test_many_spills_are_merged_in_rounds(tmp_path, monkeypatch):
    monkeypatch.setattr("sprint_stream.core.external_sort._MOST_SPILLS_MERGED", 3)
    made = records(1000)
    batches = list(sorted_batches([made], ["-x", "few"], 0, tmp_path))
    assert np.concatenate(batches).tolist() == plainly_sorted(made, ["-x", "few"])


def test_nothing_sorts_to_nothing(tmp_path):
    assert not list(sorted_batches([], ["few"], 0, tmp_path))
    assert not list(sorted_batches([records(0)], ["few"], 0, tmp_path))
    assert len(sort_order(records(0), ["few"])) == 0


def test_the_sort_keeps_to_its_memory(tmp_path):
    made, memory = records(200_000), 2_000_000
    tracemalloc.start()
    count = sum(map(len, sorted_batches(np.split(made, 100), ["x", "huge"], memory, tmp_path)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == len(made)
    assert peak < memory < made.nbytes / 3
