"""What both commands share: flags in the original's style, and how they report and fail."""

import argparse
import os
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Any

from sprint_stream.api.options import Options, RunOptions
from sprint_stream.core import defaults
from sprint_stream.core.errors import SprintError
from sprint_stream.core.progress import Progress
from sprint_stream.formats.display import visible

FAILED = 1
INTERRUPTED = 130


class Shell(argparse.ArgumentParser):
    """`-h` names a file, so only `--help` asks for help."""

    def __init__(self, name: str, description: str, example: str) -> None:
        super().__init__(
            name,
            description=description,
            epilog=f"example:\n  {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            add_help=False,
            allow_abbrev=False,
        )
        own = self.add_argument_group("beyond the original's options")
        own.add_argument("--help", "-help", action="help", help="show this text")
        own.add_argument("--memory", metavar="SIZE", help=f"the budget (default {defaults.MEMORY})")
        own.add_argument(
            "--threads", metavar="N", type=int, help="default: OMP_NUM_THREADS, or else all cores"
        )
        own.add_argument("--scratch", metavar="FOLDER", help="default: beside the output")

    def run(self, job: Callable[[argparse.Namespace], None], argv: Sequence[str] | None) -> int:
        """Parses the command line, does the job, and returns the exit status."""
        arguments, strays = self.parse_known_args(argv)
        if strays:
            self.warn(f"ignoring {' '.join(strays)}, as the original does. See --help.")
        # Batch systems end a job with SIGTERM, and its scratch files must go then too.
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            job(arguments)
        except BrokenPipeError:
            pass  # The reader, such as `head`, has all that it wants.
        except KeyboardInterrupt:
            self._say("interrupted. The output is as it was.")
            return INTERRUPTED
        except (SprintError, OSError, MemoryError) as error:
            self._say(f"error: {str(error) or 'out of memory. Give a smaller --memory.'}")
            return FAILED
        finally:
            signal.signal(signal.SIGTERM, previous)
        return 0

    def options(self, arguments: argparse.Namespace, **settings: Any) -> Options:
        threads = self._omp_threads() if arguments.threads is None else arguments.threads
        settings |= {"memory": arguments.memory, "threads": threads, "scratch": arguments.scratch}
        return Options.of(settings | {"progress": _show_progress}, RunOptions)

    def warn(self, message: str) -> None:
        self._say(f"warning: {message}")

    def _omp_threads(self) -> int | None:
        # The variable may list a number for each level of nesting.
        value = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
        if value.isdecimal() and int(value) > 0:
            return int(value)
        if value:
            self.warn(f"ignoring OMP_NUM_THREADS={value}, which is not a number of threads.")
        return None

    def _say(self, message: str) -> None:
        print(f"{self.prog}:", *map(visible, message.split("\n")), file=sys.stderr)


def _show_progress(report: Progress) -> None:
    if sys.stderr.isatty():
        percent = 100 * report.done // report.total if report.total else 100
        end = "\n" if report.done == report.total else "\r"
        print(f"{report.stage}: {percent}%", end=end, file=sys.stderr, flush=True)
