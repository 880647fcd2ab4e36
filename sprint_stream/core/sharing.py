"""Shares threads and memory among blocks that run side by side."""

from dataclasses import replace

from sprint_stream.core.resources import Resources


def share_out(
    resources: Resources, jobs: int, least_memory: int, overhead: int = 0
) -> tuple[int, Resources]:
    """How many of `jobs` fit side by side, and what each may use beyond its `overhead`."""
    fitting = resources.memory // max(1, least_memory + overhead)
    jobs = max(1, min(jobs, resources.threads, fitting))
    memory = resources.memory // jobs - overhead
    return jobs, replace(resources, memory=memory, threads=resources.threads // jobs)
