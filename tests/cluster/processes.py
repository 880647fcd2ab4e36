"""A real Dask scheduler and workers, on the loopback interface only."""

import os
import subprocess
import sys
import time
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
# Dask opens an HTTP port even without its dashboard.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


class Cluster:
    """Its processes work in `folder`, so a relative path would not reach the driver's files."""

    def __init__(self, folder):
        self.folder, self.processes, self.client = folder, [], None

    def __enter__(self):
        import distributed

        contact = self.folder / "scheduler.json"
        try:
            self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", contact)
            wait_until(contact.exists)
            self.client = distributed.Client(scheduler_file=str(contact), set_as_default=False)
        except BaseException:
            self.__exit__()
            raise
        self.address = self.client.scheduler.address
        return self

    def __exit__(self, *_):
        from sprint_stream.core.dask_cluster import close_client

        if self.client:
            close_client(self.client)
        for process in self.processes:
            process.kill()
            process.wait()

    def keep_workers(self, count):
        """Starts workers until `count` are alive."""
        for _ in range(count - len(self.workers)):
            self._start_worker()
        self._settle()

    def add_worker(self, *flags, import_first=None):
        worker = self._start_worker(*flags, import_first=import_first)
        self._settle()
        return worker

    def kill(self, *workers):
        for worker in workers:
            worker.kill()
            worker.wait()
        self._settle()

    @property
    def workers(self):
        return [process for process in self.processes[1:] if process.poll() is None]

    def _settle(self):
        wait_until(lambda: len(self.client.nthreads()) == len(self.workers))

    def _start_worker(self, *flags, import_first=None):
        usual = ["--no-nanny", "--nthreads", "1", "--local-directory", self.folder]
        return self._start("worker", self.address, *usual, *flags, import_first=import_first)

    def _start(self, *arguments, import_first=None):
        paths = [import_first, os.environ.get("PYTHONPATH"), REPOSITORY]
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(str(path) for path in paths if path),
            "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
        }
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        with (self.folder / f"{len(self.processes)}.log").open("wb") as log:
            process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=log, stderr=log
            )
        self.processes.append(process)
        return process
