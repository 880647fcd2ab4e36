"""The commands that write files for other tools and people: `export` and `report`."""

import sys
from pathlib import Path
from typing import Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.options import PATH, none_if_empty
from sprint_stream.cli.printing import chosen_format, data_stream, say
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.summary import say_remarks
from sprint_stream.formats.account import counted
from sprint_stream.formats.report import REPORTED_PAIRS
from sprint_stream.formats.writers import EXPORT_FORMATS


@click.command(
    cls=Command,
    example="sprint-stream export yeast.db --new --top 1000 -o network.graphml\n"
    "sprint-stream export yeast.db --protein CDC28 --protein CLN2 --format csv\n"
    "sprint-stream export yeast.db --hsps -o yeast.hsp",
)
@options.database_argument
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    help="The file to write, compressed if it ends in .gz.  [default: standard output]",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(EXPORT_FORMATS, case_sensitive=False),
    help="[default: by the file's extension; table on a terminal; tsv otherwise]",
)
@click.option("--max-rank", type=int, metavar="N", help="Only pairs with a rank up to this.")
@click.option("--min-score", type=float, metavar="X", help="Only pairs that score at least this.")
@click.option(
    "--protein",
    "proteins",
    multiple=True,
    callback=none_if_empty,
    metavar="NAME",
    help="Only this protein's pairs. Repeatable.",
)
@click.option("--known/--new", default=None, help="Only the known pairs, or only the others.")
@click.option("--top", type=int, metavar="N", help="Only the best N pairs that pass the filters.")
@click.option("--hsps", is_flag=True, help="Write the HSPs, as the original SPRINT reads them.")
@options.disk_and_memory_options
def export(database: str, output: str | None, output_format: str | None, **keywords: Any) -> None:
    """Write predictions for Cytoscape, networkx or a spreadsheet.

    The pairs are the kept ones, best first, with the columns of the view predictions.
    """
    to_file = output not in (None, "-")
    if not to_file and not keywords["hsps"]:
        output_format = chosen_format(output_format)
    target = output if output and to_file else data_stream()
    with progress_display() as progress:
        result = sprint_stream.export(
            database, target, format=output_format, progress=progress, **keywords
        )
    sys.stdout.flush()
    say_remarks(notes=result.notes)
    if to_file:
        say(f"Wrote {counted(result.rows, 'HSP' if keywords['hsps'] else 'pair')} to {output}.")


@click.command(cls=Command, example="sprint-stream report yeast.db -o yeast.html")
@options.database_argument
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    help="The page to write.  [default: DB-report.html, beside the database]",
)
@click.option(
    "--top",
    type=int,
    metavar="N",
    help=f"How many new pairs its table holds.  [default: {REPORTED_PAIRS}]",
)
def report(database: str, output: str | None, top: int | None) -> None:
    """Write one HTML page that works offline.

    It has a searchable table of the best new pairs, the distribution of scores, the last
    evaluation, what was read and left out, and the settings.
    """
    if output == "-":
        raise click.UsageError("The report is a file: name one after -o.")
    page = sprint_stream.report(database, output or f"{Path(database)}-report.html", top=top)
    say(f"Wrote {page}. Open it in a browser: {page.resolve().as_uri()}")
