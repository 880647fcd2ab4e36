"""Connects to a Dask scheduler, and finds out at the start what would make blocks fail later."""

import logging
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import distributed
import joblib

from sprint_stream.core.errors import ResourceError
from sprint_stream.core.files import UNFINISHED
from sprint_stream.core.version import VERSION

# Seconds to wait for the scheduler to answer, and then for its first worker.
PATIENCE = 10


@contextmanager
def connected(address: str, folders: Iterable[Path]) -> Iterator[None]:
    """Makes the checked cluster at `address` joblib's backend. Leaving cancels waiting blocks."""
    try:
        client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ResourceError(
            f"No Dask scheduler answers at {address} ({error}). Give --dask the address that "
            "`dask scheduler` prints, or leave it out to compute on this machine."
        ) from error
    try:
        check_workers(client, folders)
        with joblib.parallel_config(backend="dask", client=client):
            yield
    finally:
        close_client(client)


def close_client(client: Any) -> None:
    """A client that has lost its scheduler may log a traceback or hang as it closes."""
    with distributed.utils.silence_logging_cmgr(logging.CRITICAL), suppress(TimeoutError):
        client.close(timeout=2)


def check_workers(client: Any, folders: Iterable[Path]) -> None:
    """Raises unless there are workers, and all run this version and share `folders` with us."""
    address = client.scheduler.address
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError as error:
        raise ResourceError(
            f"The Dask scheduler at {address} has had no worker for {PATIENCE} s. "
            f"Start some with `dask worker {address}`, then run this command again."
        ) from error

    with ExitStack() as cleanup:
        # A fresh file tells a shared folder from one that only has the same name.
        name = f"probe.{uuid.uuid4().hex}{UNFINISHED}"
        marks = [folder.absolute() / name for folder in dict.fromkeys(folders)]
        for mark in marks:
            mark.touch()
            cleanup.callback(mark.unlink, missing_ok=True)
        # The scheduler unpacks tasks, so it needs the package too, though not the folders.
        check_version(f"scheduler at {address}", client.run_on_scheduler(_probe([]))[0])
        answers = client.run(_probe([str(mark) for mark in marks]), on_error="ignore")

    for worker, (version, unusable) in sorted(answers.items()):
        check_version(f"worker at {worker}", version)
        if unusable:
            raise ResourceError(
                f"The Dask worker at {worker} cannot see or cannot write to {unusable[0]}. Put the "
                "database and --scratch on a file system that all workers mount at the same path."
            )


def check_version(who: str, version: str | None, wanted: str = VERSION) -> None:
    if version != wanted:
        found = f"runs sprint-stream {version}" if version else "cannot import sprint-stream"
        raise ResourceError(
            f"The Dask {who} {found}, but this command is version {wanted}. "
            "Start the scheduler and the workers from the same environment as this command."
        )


def _probe(marks: list[str]) -> Callable[[], tuple[str | None, list[str]]]:
    # A nested function travels as code, so it also runs where this package is missing.
    def probe() -> tuple[str | None, list[str]]:
        import os
        from pathlib import Path

        unusable = [
            str(mark.parent)
            for mark in map(Path, marks)
            if not (mark.exists() and os.access(mark.parent, os.W_OK))
        ]
        try:
            from sprint_stream.core import version
        except ImportError:
            return None, unusable
        return version.VERSION, unusable

    return probe
