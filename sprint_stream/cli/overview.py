"""The commands that describe a database or its input: `info` and `check`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.inputs import proteins_and_known
from sprint_stream.cli.options import PATH
from sprint_stream.cli.printing import chosen_format, print_json, print_rows, print_text, warn
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.startup import load_sqlite_utils_without_pandas
from sprint_stream.cli.summary import say_remarks
from sprint_stream.formats.display import duration, file_size


@click.command(cls=Command, example="sprint-stream info yeast.db --format json")
@options.database_argument
@options.format_option
def info(database: str, output_format: str | None) -> None:
    """Say what is in a database and how it was made."""
    from sprint_stream.api import overview

    result = sprint_stream.info(database)
    counts = {name: f"{count:,}" for name, count in overview.counts(result).items()}
    _print_facts(result.as_json(), counts | overview.settings(result), output_format)
    if chosen_format(output_format) == "table":
        print_text("\n".join(["", *(f"Read {account}" for account in result.accounts)]))
    for warning in overview.warnings(result):
        warn(warning)


@click.command(cls=Command, example="sprint-stream check proteins.fasta.gz biogrid.tab3.zip")
@click.argument("files", metavar="PROTEINS... [KNOWN]", nargs=-1, required=True, type=PATH)
@options.known_option
@options.format_option
@options.reading_options
@options.method_options
@options.ranking_options
@options.compute_options
def check(
    files: tuple[str, ...], more_known: tuple[str, ...], output_format: str | None, **keywords: Any
) -> None:
    """Read the input, and estimate what a run would take.

    It computes and writes nothing, and lists all the faults of a file at once.
    """
    proteins, known = proteins_and_known(files, more_known)
    load_sqlite_utils_without_pandas()  # As `run` does, so that both need the same memory.
    with progress_display() as progress:
        result = sprint_stream.check(proteins, known or None, progress=progress, **keywords)
    say_remarks(result.accounts, result.notes)
    in_words = {
        "Proteins": f"{result.proteins:,}",
        "Residues": f"{result.residues:,}",
        "Known pairs": f"{result.known:,}",
        "Time": f"about {duration(result.seconds)}, with --search {result.search}",
        "Memory": f"at least {file_size(result.least_memory)}",
        "Disk": f"about {file_size(result.database_bytes)} database, "
        f"{file_size(result.index_bytes)} index, {file_size(result.scratch_bytes)} scratch",
    }
    _print_facts(asdict(result), in_words, output_format)


def _print_facts(
    exact: Mapping[str, Any], in_words: Mapping[str, str], output_format: str | None
) -> None:
    match chosen_format(output_format):
        case "json":
            print_json(exact)
        case "table":
            width = max(map(len, in_words))
            print_text("\n".join(f"{name:{width}}  {text}" for name, text in in_words.items()))
        case _:
            facts = {key: exact[key] for key in exact if key not in ("accounts", "notes")}
            print_rows(("key", "value"), _flattened(facts), output_format)


def _flattened(value: Any, key: str = "") -> list[tuple[str, Any]]:
    """Nested values under keys such as method.k and method.seeds.1."""
    if isinstance(value, list | tuple):
        value = dict(enumerate(value, 1))
    if not isinstance(value, Mapping):
        return [(key, value)]
    prefix = f"{key}." if key else ""
    return [row for name, inner in value.items() for row in _flattened(inner, f"{prefix}{name}")]
