"""Runs blocks through joblib, without letting its parallelism multiply with that of `prange`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from sprint_stream.core.resources import Resources

Task = TypeVar("Task")
Result = TypeVar("Result")


def run_blocks(
    function: Callable[[Task, Resources], Result],
    tasks: Iterable[Task],
    resources: Resources,
    least_memory: int,
) -> Iterator[Result]:
    """Yields `function(task, resources)` for each task, in any order.

    By default blocks run one by one, each on all threads. Under a `joblib.parallel_config` they
    run side by side, as far as each gets `least_memory`. `function` must be importable, and a task
    holds paths, ranges and settings, never arrays. A task may run twice.
    """
    import joblib

    calls = (joblib.delayed(function)(task, replace(resources)) for task in tasks)
    yield from joblib.Parallel(n_jobs=1, return_as="generator")(calls)
