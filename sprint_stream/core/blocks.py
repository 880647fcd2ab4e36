"""Runs blocks through joblib, without letting its parallelism multiply with that of `prange`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from sprint_stream.core.extras import require_extra
from sprint_stream.core.resources import MB, Resources
from sprint_stream.core.sharing import share_out

Task = TypeVar("Task")
Result = TypeVar("Result")

# A worker process holds Python, NumPy and the kernels before its first block.
PROCESS_MEMORY = 60 * MB
# A pool of processes comes with two more that track its resources.
POOL_MEMORY = 50 * MB


def run_blocks(
    function: Callable[[Task, Resources], Result],
    tasks: Iterable[Task],
    resources: Resources,
    least_memory: int,
) -> Iterator[Result]:
    """Yields `function(task, resources)` for each task, in any order.

    By default blocks run one by one, each on all threads. Under a `joblib.parallel_config` they
    run side by side, as far as each gets `least_memory`. `function` must be importable, and a task
    holds absolute paths, ranges and settings, never arrays. A task may run twice.
    """
    import joblib

    blocks = (partial(function, task) for task in tasks)
    backend = _active_backend()
    if _is_dask(backend):
        from sprint_stream.core.dask_blocks import run_on_workers

        yield from run_on_workers(backend, blocks, resources, least_memory)
        return

    jobs, share = joblib.effective_n_jobs(None), resources
    in_processes = not getattr(backend, "uses_threads", False)
    if in_processes:
        share = replace(share, memory=share.memory - POOL_MEMORY)
    jobs, share = share_out(share, jobs, least_memory, PROCESS_MEMORY if in_processes else 0)
    if jobs == 1:
        yield from joblib.Parallel(backend="sequential", return_as="generator")(
            joblib.delayed(block)(resources) for block in blocks
        )
        return

    # The "multiprocessing" backend cannot yield results, and it forks, which OpenMP cannot bear.
    backend = backend if backend.supports_return_generator else "loky"
    parallel = joblib.Parallel(jobs, backend, return_as="generator_unordered", batch_size=1)
    yield from parallel(joblib.delayed(block)(share) for block in blocks)
    if backend == "loky" or type(backend).__name__ == "LokyBackend":
        # Idle workers would hold on to memory that the next stage counts on.
        joblib.externals.loky.get_reusable_executor(reuse=True).shutdown(wait=True)


@contextmanager
def cluster(address: str | None, folders: Iterable[Path]) -> Iterator[None]:
    """Sends the blocks that are run inside it to the Dask scheduler at `address`.

    Without an address, a surrounding `joblib.parallel_config` decides. If blocks go to Dask either
    way, each worker is first checked for its version and for its view of `folders`, which exist.
    """
    if address is not None:
        require_extra("dask", "--dask")
        from sprint_stream.core.dask_cluster import connected

        with connected(address, folders):
            yield
        return
    if _is_dask(backend := _active_backend()):
        from sprint_stream.core.dask_cluster import check_workers

        check_workers(backend.client, folders)
    yield


def _active_backend() -> Any:
    from joblib.parallel import get_active_backend

    return get_active_backend()[0]


def _is_dask(backend: Any) -> bool:
    # Told by name, since importing the class would import Dask.
    return any(kind.__name__ == "DaskDistributedBackend" for kind in type(backend).__mro__)
