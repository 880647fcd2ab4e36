"""Runs blocks on Dask workers, through joblib's backend."""

import asyncio
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import distributed
import joblib
from joblib._dask import DaskDistributedBackend

from sprint_stream.core.dask_cluster import check_version
from sprint_stream.core.errors import ResourceError
from sprint_stream.core.resources import MB, Resources
from sprint_stream.core.sharing import share_out
from sprint_stream.core.version import VERSION

Result = TypeVar("Result")

# Dask pauses a worker at 80% of its memory limit, and the worker itself needs some of that.
USABLE_SHARE_OF_LIMIT = 0.6

_SCHEDULER_GONE = "the scheduler cancelled it or went away"
_WORKERS_DIED = "each worker that tried it died, perhaps for lack of memory"

# On a worker: lets only as many blocks run at once as its memory allows.
_gates: dict[tuple[str, int], threading.Semaphore] = {}


def run_on_workers(
    backend: Any,
    blocks: Iterable[Callable[[Resources], Result]],
    resources: Resources,
    least_memory: int,
) -> Iterator[Result]:
    """Yields the result of each block. `resources.memory` is what each worker may use."""
    if backend.client.status != "running":
        raise _lost(_SCHEDULER_GONE)
    # All blocks are handed over at once, so that workers that join later find some. They take no
    # arguments, since joblib would leave large ones on a worker, which might die with them.
    parallel = joblib.Parallel(
        n_jobs=-1,
        backend=_Backend(client=backend.client, **backend.submit_kwargs),
        return_as="generator_unordered",
        pre_dispatch="all",
        batch_size=1,
    )
    yield from parallel(
        joblib.delayed(partial(_run_block, block, resources, least_memory, VERSION))()
        for block in blocks
    )


def _run_block(
    block: Callable[[Resources], Result], resources: Resources, least_memory: int, version: str
) -> Result:
    worker = distributed.get_worker()
    # This worker may have joined after the check at the start.
    check_version(f"worker at {worker.address}", VERSION, wanted=version)
    memory = resources.memory
    if limit := worker.memory_manager.memory_limit:
        memory = min(memory, int(limit * USABLE_SHARE_OF_LIMIT))
        if limit * USABLE_SHARE_OF_LIMIT < least_memory:
            raise ResourceError(
                f"The Dask worker at {worker.address} may use {limit // MB} MB, which is too "
                f"little. Start it with --memory-limit "
                f"{int(least_memory / USABLE_SHARE_OF_LIMIT) // MB + 1}MB or more."
            )
    threads = worker.state.nthreads
    jobs, share = share_out(
        replace(resources, memory=memory, threads=threads), threads, least_memory
    )
    with _gates.setdefault((worker.address, jobs), threading.Semaphore(jobs)):
        return block(share)


def _lost(reason: str) -> ResourceError:
    return ResourceError(
        f"The Dask cluster lost a block: {reason}. Look at the logs of the scheduler and "
        "the workers, then run this command again. Finished blocks are kept."
    )


class _Backend(DaskDistributedBackend):  # type: ignore[misc]
    """joblib's backend, made to use even a lone worker and to report the blocks that Dask loses."""

    def effective_n_jobs(self, n_jobs: int) -> int:
        # joblib takes 1 to mean "in this process". The workers decide how many really run.
        return 2

    def start_call(self) -> None:
        super().start_call()
        self._waiting: set[Callable[[Any], None]] = set()
        self.client.loop.add_callback(self._watch_scheduler)

    async def _watch_scheduler(self) -> None:
        # Dask says nothing more about a result that was on its way when the scheduler died.
        while self._continue:
            if self.client.status != "running" and self._waiting:
                self._waiting.pop()(CancelledError())
            await asyncio.sleep(0.1)

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Future[Any]:
        def report_loss(future: Future[Any]) -> None:
            self._waiting.discard(callback)
            # joblib would wait for ever for a block that Dask has given up.
            if error := future.exception():
                callback(error)

        self._waiting.add(callback)
        future: Future[Any] = super().submit(func, callback)
        future.add_done_callback(report_loss)
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        if isinstance(out, distributed.KilledWorker):
            raise _lost(_WORKERS_DIED) from out
        if isinstance(out, CancelledError):
            raise _lost(_SCHEDULER_GONE) from out
        return super().retrieve_result_callback(out)

    def abort_everything(self, ensure_ready: bool = True) -> None:
        def withdraw() -> None:
            # joblib only stops listening, and the workers would go on with all waiting blocks.
            for future in self._results:
                future.release()

        super().abort_everything(ensure_ready)
        self.client.loop.add_callback(withdraw)
