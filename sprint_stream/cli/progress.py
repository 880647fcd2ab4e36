"""Shows the API's progress reports on stderr: bars on a terminal, a few plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from sprint_stream.cli.printing import is_quiet, say
from sprint_stream.core.progress import Progress, ProgressCallback, silent
from sprint_stream.formats.display import duration, visible

if TYPE_CHECKING:
    import rich.progress

# A log gets a line when a stage has gained this many percent and seconds since the last one.
_PERCENT_APART = 5
_SECONDS_APART = 10


@contextmanager
def progress_display() -> Iterator[ProgressCallback]:
    if is_quiet():
        yield silent
    elif not sys.stderr.isatty():
        yield PlainLines()
    else:
        with ExitStack() as stack:
            yield _Bars(stack)


def _new_bars() -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
        # Blocks can be many seconds apart, and the time left needs several of them.
        speed_estimate_period=600,
    )


class _Bars:
    """Appears with the first report, so a command that has none does not wait for rich."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._tasks: dict[str, rich.progress.TaskID] = {}

    @cached_property
    def _bars(self) -> "rich.progress.Progress":
        return self._stack.enter_context(_new_bars())

    def __call__(self, report: Progress) -> None:
        if report.stage not in self._tasks:
            self._tasks[report.stage] = self._bars.add_task(
                visible(report.stage), total=report.total, completed=report.done
            )
        task = self._tasks[report.stage]
        if report.done < self._bars.tasks[task].completed:
            self._bars.reset(task)
        self._bars.update(task, total=report.total, completed=report.done)


@dataclass
class _Mark:
    time: float
    percent: float


class PlainLines:
    """A line when a stage first starts, then at most twenty more with the time left."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._started: dict[str, _Mark] = {}
        self._last_said: dict[str, _Mark] = {}

    def __call__(self, report: Progress) -> None:
        stage = report.stage
        now = _Mark(self._clock(), 100 * report.done / report.total if report.total else 100)
        if stage not in self._started:
            say(f"{stage}...")
        if stage not in self._started or now.percent < self._last_said[stage].percent:
            self._started[stage] = self._last_said[stage] = now
        start, last = self._started[stage], self._last_said[stage]

        elapsed = now.time - start.time
        if report.done >= report.total:
            if elapsed >= _SECONDS_APART:
                say(f"{stage}: done in {duration(elapsed)}")
            self._started[stage] = self._last_said[stage] = now
        elif (
            now.time - last.time >= _SECONDS_APART and now.percent - last.percent >= _PERCENT_APART
        ):
            left = elapsed * (100 - now.percent) / (now.percent - start.percent)
            say(f"{stage}: {int(now.percent)}%, about {duration(left)} left")
            self._last_said[stage] = now
