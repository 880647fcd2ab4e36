import os
import socket
from pathlib import Path

import joblib
import pytest

from sprint_stream.core.blocks import cluster, run_blocks
from sprint_stream.core.errors import InputError, ResourceError
from sprint_stream.core.resources import MB, Resources
from tests.cluster.blocks import alone, deadly, refusing, whereabouts
from tests.cluster.processes import Cluster

pytest.importorskip("distributed")


@pytest.fixture
def resources(tmp_path):
    return Resources(memory=400 * MB, threads=8, scratch=tmp_path)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("sprint_stream.core.dask_cluster.PATIENCE", 1)


def enter(address, *folders):
    with cluster(address, folders):
        pass


def test_blocks_run_on_the_workers_with_their_threads(dask, resources, tmp_path):
    with cluster(dask.address, [tmp_path]):
        results = list(run_blocks(whereabouts, range(20), resources, MB))
    assert sorted(task for task, _, _ in results) == list(range(20))
    assert os.getpid() not in {process for _, process, _ in results}
    assert {(share.threads, share.memory) for _, _, share in results} == {(1, 400 * MB)}
    assert not list(tmp_path.iterdir())


def test_an_error_on_a_worker_arrives_as_it_was_raised(dask, resources):
    with cluster(dask.address, []), pytest.raises(InputError, match="block 7"):
        list(run_blocks(refusing, [7], resources, MB))


@pytest.mark.skipif(not Path("/proc/self/cwd").exists(), reason="needs Linux")
def test_a_folder_that_workers_know_by_name_only_is_reported(dask, tmp_path, monkeypatch):
    # Like /tmp on a cluster, this path exists for everybody but is not the same folder.
    monkeypatch.chdir(tmp_path)
    local = Path("/proc/self/cwd")
    with pytest.raises(ResourceError, match=f"worker at .* cannot see .* {local}"):
        enter(dask.address, tmp_path, local)
    with joblib.parallel_config("dask", client=dask.client), pytest.raises(ResourceError):
        enter(None, local)
    assert not list(tmp_path.iterdir())


def test_a_worker_of_another_version_is_reported(dask, tmp_path):
    core = tmp_path / "sprint_stream" / "core"
    core.mkdir(parents=True)
    (core.parent / "__init__.py").touch()
    (core / "version.py").write_text("VERSION = '0.0.1'")
    worker = dask.add_worker(import_first=tmp_path)
    try:
        with pytest.raises(ResourceError, match=r"worker at .* runs sprint-stream 0\.0\.1"):
            enter(dask.address)
    finally:
        dask.kill(worker)


def test_a_block_that_kills_every_worker_ends_the_run(dask, resources):
    with cluster(dask.address, []), pytest.raises(ResourceError, match="tried it died"):
        list(run_blocks(deadly, [0], resources, MB))


def test_a_scheduler_without_workers_is_reported(shared_cluster, impatient):
    shared_cluster.kill(*shared_cluster.workers)
    with pytest.raises(ResourceError, match="no worker"):
        enter(shared_cluster.address)


def test_a_worker_runs_only_as_many_blocks_as_fit_its_memory(shared_cluster, resources, tmp_path):
    shared_cluster.kill(*shared_cluster.workers)
    worker = shared_cluster.add_worker("--nthreads", "4", "--memory-limit", "500MB")
    try:
        with cluster(shared_cluster.address, [tmp_path]):
            shares = set(run_blocks(alone, [tmp_path / "busy"] * 4, resources, 200 * MB))
            assert [(share.threads, share.memory) for share in shares] == [(4, 300 * MB)]
            with pytest.raises(ResourceError, match="--memory-limit 584MB"):
                list(run_blocks(whereabouts, [0], resources, 350 * MB))
    finally:
        shared_cluster.kill(worker)


def test_a_lone_worker_is_used_and_the_loss_of_the_scheduler_is_reported(resources, tmp_path):
    with Cluster(tmp_path) as own:
        own.keep_workers(1)
        with cluster(own.address, []):
            [(_, process, _)] = run_blocks(whereabouts, [0], resources, MB)
            assert process != os.getpid()
            results = run_blocks(alone, [tmp_path / "busy"] * 1000, resources, MB)
            next(results)
            own.scheduler.kill()
            with pytest.raises(ResourceError, match="lost"):
                list(results)
            with pytest.raises(ResourceError, match="went away"):
                list(run_blocks(whereabouts, [0], resources, MB))


def test_a_scheduler_that_does_not_answer_is_reported(impatient):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(ResourceError, match=f"No Dask scheduler answers at {address}"):
            enter(address)
