"""Measures the installed commands, each at most once."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sprint_stream.api.options import parse_memory
from sprint_stream.core.defaults import MEMORY
from suite.ledger import Ledger

WATCH = Path(__file__).with_name("watch.py")
Run = dict[str, Any]


class StepFailed(Exception):
    pass


def installed(program: str) -> str:
    """The command that belongs to this Python, not another of its name on the PATH."""
    found = shutil.which(program, path=sysconfig.get_path("scripts"))
    if found is None:
        raise StepFailed(f'{program} is not installed for this Python. Run: pip install ".[test]"')
    return found


def index_folder(database: Path) -> Path:
    return Path(f"{database}-hsps")


@dataclass(frozen=True)
class Bench:
    """A step starts from a clean state: work that a stopped run had kept would flatter its time."""

    ledger: Ledger
    work: Path
    data: Path
    scale: float
    threads: int
    original: Path | None
    stress_flags: Sequence[str]

    def database(self, name: str) -> Path:
        """Each has a folder of its own, whose size is the disk that it uses."""
        return self.work / name / "results.db"

    def emptied(self, name: str) -> Path:
        folder = self.work / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        return folder

    def copy(self, source: str, name: str) -> Path:
        shutil.copytree(self.work / source, self.emptied(name), dirs_exist_ok=True)
        return self.database(name)

    def build(
        self, step: str, name: str, *words: object, flags: Sequence[str] = (), **settings: Any
    ) -> Run:
        """`run` or `index`, into a new database. `flags` are shown beside the result."""

        def measure() -> Run:
            self.emptied(name)
            run = self.change(name, *words, *flags, "-o", self.database(name), **settings)
            return run | {"flags": " ".join(flags)}

        return self.ledger.once(step, measure)

    def predict(self, step: str, name: str, *words: object, **settings: Any) -> Run:
        """Starts from the HSPs alone, without the cached counts and pieces."""

        def measure() -> Run:
            database = self.database(name)
            for kept in ("cache", "work"):
                shutil.rmtree(index_folder(database) / kept, ignore_errors=True)
            run = self.change(name, "predict", database, *words, **settings)
            if "scoring" not in run["phases"]:
                raise StepFailed(f"{step}: the predictions were up to date, so nothing was timed.")
            return run

        return self.ledger.once(step, measure)

    def ask(self, step: str, name: str, verb: str, *words: object) -> Run:
        """A command that only reads the database."""
        return self.ledger.once(step, lambda: self.compute(name, verb, self.database(name), *words))

    def change(self, name: str, *words: object, **settings: Any) -> Run:
        """A command that writes a database, with its own account of its phases."""
        run = self.compute(name, *words, "--format", "json", **settings)
        summary = json.loads(self.output.read_text())
        return run | {"searched": summary["searched"], "phases": summary["seconds"]}

    def compute(
        self, name: str, *words: object, memory: str = MEMORY, threads: int | None = None
    ) -> Run:
        limits = ("--memory", memory, "--threads", threads or self.threads)
        run = self.measure(name, installed("sprint-stream"), *words, *limits)
        return run | {"budget": parse_memory(memory)}

    def measure(self, name: str, *words: object) -> Run:
        """Any program, run in the folder of this name. What it prints is left in `output`."""
        command = list(map(str, words))
        folder, report, log = self.work / name, self.work / "used.json", self.work / "stderr.txt"
        with self.output.open("wb") as output, log.open("wb") as errors:
            status = subprocess.call(
                [sys.executable, "-P", WATCH, report, folder, *command],
                stdout=output,
                stderr=errors,
                cwd=folder,
                env=os.environ | {"OMP_NUM_THREADS": str(self.threads)},
            )
        if status:
            said = log.read_text(errors="replace")[-2000:]
            raise StepFailed(f"{' '.join(command)} ended with status {status}:\n{said}")
        return {"command": command} | json.loads(report.read_text())

    @property
    def output(self) -> Path:
        return self.work / "stdout.txt"

    def note(self, what: str, name: str, inspect: Callable[[Path], Any]) -> Any:
        """Records a fact about a database, outside the timings."""
        return self.ledger.once(f"{name}: {what}", lambda: inspect(self.database(name)))
