"""The command `demo`."""

from typing import Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.options import PATH
from sprint_stream.cli.printing import as_argument, print_rows, say
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.startup import load_sqlite_utils_without_pandas
from sprint_stream.cli.summary import holdings, suggest
from sprint_stream.formats.display import duration

_PAIRS_SHOWN = 10


@click.command(cls=Command, example="sprint-stream demo\nsprint-stream demo -o playground")
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="FOLDER",
    help="Keep proteins.fasta, known.txt and demo.db here.  [default: keep nothing]",
)
@options.format_option
@options.compute_options
def demo(output_format: str | None, **keywords: Any) -> None:
    """Try it on synthetic proteins, in seconds.

    The proteins are random but for planted domains that bind each other. Some of their
    interactions are given as known, and the rest are there to be found.
    """
    say(
        "This demo is synthetic: random proteins with planted domains that bind each other.\n"
        "Some of their interactions are given as known, and the rest are held back.\n"
    )
    load_sqlite_utils_without_pandas()
    with progress_display() as progress:
        result = sprint_stream.demo(progress=progress, **keywords)
    summary, pairs = result.summary, result.new_pairs
    assert summary.info is not None
    say(f"Done in {duration(sum(summary.seconds.values()))}: {holdings(summary.info)}.")
    say("\nThe best new pairs:\n")
    print_rows(pairs[0]._fields, pairs[:_PAIRS_SHOWN], output_format)
    found = sum(pair.planted for pair in pairs)
    say(
        f"\nOf the {len(pairs)} interactions held back, {found} are among the best {len(pairs)} "
        "new pairs.\nReal proteins are far harder: `evaluate` measures by how much."
    )
    if result.folder is None:
        suggest(
            ["demo", "-o", "playground"],
            ["run", "proteins.fasta", "known.txt", "-o", "mine.db"],
        )
    else:
        database = as_argument(summary.database)
        say(f"The proteins, the known pairs and the database are in {result.folder}.")
        suggest(
            ["partners", database, pairs[0].protein_a],
            ["explain", database, pairs[0].protein_a, pairs[0].protein_b],
            ["report", database],
        )
