"""Runs a command and writes what it used as JSON: watch.py REPORT FOLDER COMMAND...

This is a process of its own because Linux starts a child's peak RSS at its parent's, so the parent
must be small.
"""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

SAMPLE_SECONDS = 0.25
MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


def bytes_under(folder: Path) -> int:
    total = 0
    for path in folder.rglob("*"):
        with suppress(FileNotFoundError):
            total += path.stat().st_size if path.is_file() else 0
    return total


class Sampler(threading.Thread):
    """`wait4` gives the exact peak of the largest process. This sees the sum over the tree."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.finished = threading.Event()
        self.peak_rss = self.peak_disk = 0

    def run(self) -> None:
        while not self.finished.wait(SAMPLE_SECONDS):
            # A process or a scratch folder may end under the sampler's eyes.
            with suppress(psutil.Error, FileNotFoundError):
                tree = psutil.Process().children(recursive=True)
                self.peak_rss = max(self.peak_rss, sum(p.memory_info().rss for p in tree))
                self.peak_disk = max(self.peak_disk, bytes_under(self.folder))


def main(report: str, folder: str, *command: str) -> int:
    sampler = Sampler(Path(folder))
    start = time.perf_counter()
    child = subprocess.Popen(command)
    sampler.start()
    try:
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    finally:
        sampler.finished.set()
        sampler.join()
    disk = bytes_under(sampler.folder)
    used = {
        "seconds": seconds,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "peak_rss": max(usage.ru_maxrss * MAXRSS_UNIT, sampler.peak_rss),
        "disk": disk,
        "peak_disk": max(disk, sampler.peak_disk),
    }
    Path(report).write_text(json.dumps(used))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
