"""Data goes to stdout and everything else to stderr. Users' text is never taken for markup."""

import io
import json
import os
import shlex
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO, cast

import click

from sprint_stream.formats.display import visible
from sprint_stream.formats.tables import Row
from sprint_stream.formats.writers import ROW_WRITERS

PROGRAM = "sprint-stream"
_QUIET = f"{__name__}.quiet"


def set_quiet(context: click.Context, quiet: bool) -> None:
    context.meta[_QUIET] = quiet


def is_quiet() -> bool:
    context = click.get_current_context(silent=True)
    return context is not None and context.meta.get(_QUIET, False)


def say(text: str = "") -> None:
    """Progress and summaries."""
    if not is_quiet():
        complain(text)


def warn(text: str) -> None:
    complain(f"Warning: {text}")


def complain(text: str) -> None:
    """What must be seen even under `--quiet`."""
    try:
        print(*map(visible, text.split("\n")), sep="\n", file=sys.stderr, flush=True)
    except BrokenPipeError:
        # A log that nobody reads any more is no reason to stop a long run.
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """Sends what is left in a broken stream nowhere."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def command_line(*words: object) -> str:
    """A command of ours, quoted so that it can be pasted into a shell."""
    return shlex.join([PROGRAM, *map(str, words)])


def as_argument(path: os.PathLike[str]) -> str:
    """A path that cannot be taken for a flag."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text


def chosen_format(output_format: str | None) -> str:
    return output_format or ("table" if sys.stdout.isatty() else "tsv")


def data_stream() -> TextIO:
    """Standard output: exact UTF-8 for a file or a pipe, and harmless for a terminal."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if sys.stdout.isatty():
            sys.stdout.reconfigure(errors="backslashreplace")
            return cast(TextIO, _Terminal())
        sys.stdout.reconfigure(
            encoding="utf-8", errors="backslashreplace", newline="\n", write_through=False
        )
    return sys.stdout


def print_rows(columns: Sequence[str], rows: Iterable[Row], output_format: str | None) -> None:
    ROW_WRITERS[chosen_format(output_format)](data_stream(), columns, rows)
    # What is said next must come after the rows, where both streams go to one place.
    sys.stdout.flush()


def print_text(text: str = "") -> None:
    """A result that is prose, not rows."""
    print(*map(visible, text.split("\n")), sep="\n", file=data_stream(), flush=True)


def print_json(value: Any) -> None:
    text = json.dumps(value, indent=2, ensure_ascii=False, default=os.fspath)
    print(text, file=data_stream(), flush=True)


class _Terminal(io.TextIOBase):
    """Lets tabs and line ends through to the screen, and spells out other control characters."""

    def write(self, text: str) -> int:
        lines = ("\t".join(map(visible, line.split("\t"))) for line in text.split("\n"))
        return sys.stdout.write("\n".join(lines))

    def isatty(self) -> bool:
        return True
