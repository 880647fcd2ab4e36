import os

import joblib
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sprint_stream.core.blocks import POOL_MEMORY, PROCESS_MEMORY, run_blocks
from sprint_stream.core.errors import InputError
from sprint_stream.core.resources import MB, Resources
from sprint_stream.core.sharing import share_out
from tests.cluster.blocks import refusing, whereabouts


@pytest.fixture
def resources(tmp_path):
    return Resources(memory=600 * MB, threads=4, scratch=tmp_path)


def run(resources, least_memory=MB):
    tasks, processes, shares = zip(
        *run_blocks(whereabouts, range(6), resources, least_memory), strict=True
    )
    assert sorted(tasks) == list(range(6))
    [share] = set(shares)
    return set(processes), share


def test_by_default_blocks_run_here_on_all_threads(resources):
    assert run(resources) == ({os.getpid()}, resources)


@pytest.mark.parametrize(("jobs", "threads", "memory"), [(2, 2, 300), (4, 1, 150), (64, 1, 150)])
def test_threads_side_by_side_share_the_budget(resources, jobs, threads, memory):
    with joblib.parallel_config("threading", n_jobs=jobs):
        _, share = run(resources)
    assert (share.threads, share.memory) == (threads, memory * MB)


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_worker_processes_are_paid_for_and_do_not_linger(resources, backend):
    with joblib.parallel_config(backend, n_jobs=2):
        processes, share = run(resources)
    assert os.getpid() not in processes
    assert share.threads == 2
    assert 2 * (share.memory + PROCESS_MEMORY) + POOL_MEMORY <= resources.memory
    assert not any(map(psutil.pid_exists, processes))


def test_blocks_that_do_not_fit_side_by_side_run_one_by_one(resources):
    with joblib.parallel_config("loky", n_jobs=2):
        assert run(resources, least_memory=290 * MB) == ({os.getpid()}, resources)


def test_an_error_in_a_worker_process_arrives_as_it_was_raised(resources):
    with joblib.parallel_config("loky", n_jobs=2), pytest.raises(InputError, match="block 7"):
        list(run_blocks(refusing, [7], resources, MB))


@given(st.integers(1, 70), st.integers(1, 70), st.integers(1, 500), st.integers(0, 100))
def test_shares_never_add_up_to_more_than_the_whole(threads, wanted, least, overhead):
    jobs, share = share_out(Resources(1000, threads, None), wanted, least, overhead)
    assert 1 <= jobs <= wanted
    assert 1 <= jobs * share.threads <= threads
    assert share.memory >= least
    assert jobs * (share.memory + overhead) <= 1000
