"""Wherever the blocks run and whatever befalls them, the database is the same."""

import subprocess
import sys

import joblib
import pytest

import sprint_stream
from sprint_stream.api.synthetic import synthetic_proteome
from sprint_stream.indexing.search import run_block
from tests.cluster.blocks import die_while_writing
from tests.cluster.processes import wait_until

PROTEOME = synthetic_proteome(size=150)
SEARCH = "Finding HSPs"
# Stops for good after its first block, while the workers go on with the others.
STALLING_DRIVER = """
import sys, time, pathlib, sprint_stream
def stall(report):
    if report.done and report.stage == sys.argv[2]:
        pathlib.Path("stalled").touch()
        time.sleep(600)
sprint_stream.run("proteins.fasta", "known.txt", "db", dask=sys.argv[1], progress=stall)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PROTEOME.write(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    sprint_stream.run(*PROTEOME.write(folder), folder / "db", threads=1)
    return contents(folder / "db")


def contents(database="db"):
    with sprint_stream.sql(database, "select * from predictions order by rank") as found:
        rows = list(found)
    assert rows
    return sprint_stream.info(database).hsps, rows


def run(**options):
    """Runs the whole job, and returns how many blocks were there beforehand, and of how many."""
    reports = []
    sprint_stream.run("proteins.fasta", "known.txt", "db", progress=reports.append, **options)
    return next((x.done, x.total) for x in reports if x.stage == SEARCH)


def command(*arguments):
    return subprocess.Popen([sys.executable, "-m", "sprint_stream", *arguments])


def blocks_run_by(dask):
    return sum(dask.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_a_surrounding_joblib_backend_changes_nothing(local, backend):
    with joblib.parallel_config(backend, n_jobs=2):
        run(threads=2)
    assert contents() == local


def test_the_command_line_sends_its_blocks_to_the_workers(dask, local):
    before = blocks_run_by(dask)
    flags = "-o", "db", "--search", "buckets", "--dask", dask.address
    assert command("run", "proteins.fasta", "known.txt", *flags).wait() == 0
    assert blocks_run_by(dask) > before + sprint_stream.info("db").shards
    assert contents() == local


def test_a_surrounding_dask_backend_is_honoured(dask, local):
    before = blocks_run_by(dask)
    with joblib.parallel_config("dask", client=dask.client):
        run()
    assert blocks_run_by(dask) > before
    assert contents() == local


def test_a_worker_may_die_in_the_middle_of_a_shard(dask, local, folder):
    dask.client.run(die_while_writing, workers=[min(dask.client.nthreads())])
    run(dask=dask.address)
    assert len(dask.workers) == 1
    assert contents() == local
    assert not list(folder.rglob("*.unfinished"))


def test_every_task_may_run_twice(dask, local, monkeypatch):
    from sprint_stream.core import dask_blocks

    once, doubled = dask_blocks.run_on_workers, set()

    def numbered(number, block):
        return lambda resources: (number, block(resources))

    def twice(backend, work, *rest):
        work = list(work)
        doubled.update(block.func for block in work)
        pairs = [numbered(number, block) for number, block in enumerate(work) for _ in range(2)]
        return iter(dict(once(backend, pairs, *rest)).values())

    monkeypatch.setattr(dask_blocks, "run_on_workers", twice)
    run(dask=dask.address)
    assert doubled > {run_block}
    assert contents() == local


def test_a_killed_driver_carries_on_when_started_again(dask, local, folder):
    with subprocess.Popen([sys.executable, "-c", STALLING_DRIVER, dask.address, SEARCH]) as driver:
        try:
            wait_until(lambda: (folder / "stalled").exists() or driver.poll() is not None)
        finally:
            driver.kill()
    finished, _ = run(dask=dask.address)
    assert finished > 0
    assert contents() == local
    assert not [*folder.glob("*scratch*"), *folder.rglob("*.unfinished")]


def test_shares_that_start_together_leave_nothing_to_search(local, folder):
    shares = [
        command("index", "proteins.fasta", "-o", "db", "--threads", "1", "--shard", f"{i}/3")
        for i in (1, 2, 3)
    ]
    assert [share.wait() for share in shares] == [0, 0, 0]
    reports = []
    sprint_stream.index("proteins.fasta", "db", progress=reports.append)
    [report] = [report for report in reports if report.stage == SEARCH]
    assert report.done == report.total >= 3
    sprint_stream.predict("db", "known.txt")
    assert contents() == local


def test_the_last_command_does_the_share_that_is_missing(local):
    sprint_stream.index("proteins.fasta", "db", shard="2/2")
    finished, total = run()
    assert finished == total // 2 > 0
    assert contents() == local
