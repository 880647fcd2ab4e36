"""The commands that answer in rows: `partners`, `score` and `sql`."""

import sys
from contextlib import suppress
from typing import Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.options import PATH
from sprint_stream.cli.printing import chosen_format, print_rows
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.summary import say_remarks
from sprint_stream.core import defaults


@click.command(
    cls=Command,
    example="sprint-stream partners yeast.db CDC28 --top 50\n"
    "sprint-stream partners yeast.db --fasta mutant.fasta",
)
@options.database_argument
@click.argument("name", required=False)
@click.option(
    "--fasta",
    type=PATH,
    metavar="FILE",
    help="In place of NAME, sequences that are not in the database. It is not changed.",
)
@click.option(
    "--top",
    type=int,
    metavar="N",
    default=defaults.PER_PROTEIN,
    show_default=True,
    help="How many partners to list.",
)
@options.format_option
@options.aliases_option
@options.ranker_option
@options.prevalence_option
@options.compute_options
def partners(output_format: str | None, **keywords: Any) -> None:
    """List one protein's best partners.

    NAME is any of its names: an accession, an entry name or a gene. A pair that was not kept among
    the predictions has a score but no rank.
    """
    with progress_display() as progress:
        result = sprint_stream.partners(progress=progress, **keywords)
    columns: tuple[str, ...] = sprint_stream.Partner._fields
    if chosen_format(output_format) == "table":
        used = [name for name in columns if any(getattr(r, name) is not None for r in result.rows)]
        columns = tuple(used) or columns
    rows = ([getattr(row, name) for name in columns] for row in result.rows)
    print_rows(columns, rows, output_format)
    say_remarks(result.accounts, result.notes, result.repaired)


@click.command(cls=Command, example="sprint-stream score yeast.db candidates.tsv > scored.tsv")
@options.database_argument
@click.argument("pairs", type=PATH)
@options.format_option
@options.aliases_option
@options.allow_unmatched_option
@options.strict_option
@options.ranker_option
@options.prevalence_option
@options.compute_options
def score(output_format: str | None, **keywords: Any) -> None:
    """Score the given pairs, kept or not.

    Each row of the file PAIRS gets one row, in the same order. Its score is empty if a name fits no
    protein. A - reads the pairs from standard input.
    """
    with progress_display() as progress:
        result = sprint_stream.score(progress=progress, **keywords)
    width = None if result.ranker == "learned" else -1
    rows = (row[:width] for row in result.rows)
    print_rows(sprint_stream.ScoredPair._fields[:width], rows, output_format)
    say_remarks(result.accounts, result.notes, result.repaired)


@click.command(
    cls=Command,
    example="sprint-stream sql yeast.db 'select * from predictions where not known limit 10'\n"
    "sprint-stream sql yeast.db 'select * from partners where gene = :gene' -p gene CDC28",
)
@options.database_argument
@click.argument("query")
@click.argument("values", metavar="[VALUE]...", nargs=-1)
@click.option(
    "-p",
    "--param",
    "named",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="The value for :NAME in the query. Repeatable.",
)
@options.format_option
def sql(
    database: str,
    query: str,
    values: tuple[str, ...],
    named: tuple[tuple[str, str], ...],
    output_format: str | None,
) -> None:
    """Run a read-only SQL query.

    The views are predictions, partners, proteins, unmatched and accounts. Each VALUE fills one ? of
    the query. A - in place of QUERY reads it from standard input.
    """
    if values and named:
        raise click.UsageError("Give values for ? or --param for :name, not both.")
    if query == "-":
        query = sys.stdin.buffer.read().decode("utf-8-sig", "replace")
    parameters = {name: _typed(value) for name, value in named} or list(map(_typed, values))
    with sprint_stream.sql(database, query, parameters) as rows:
        print_rows(rows.columns, rows, output_format)


def _typed(text: str) -> str | int | float:
    """A number only if it reads back as typed, so that the names 007 and 1e5 stay text."""
    for number in (int, float):
        with suppress(ValueError):
            value = number(text)
            if str(value) == text and abs(value) < 1e15:
                return value
    return text
