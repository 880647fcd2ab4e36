"""The commands that change a database's proteins: `add`, `remove` and `update`."""

from typing import Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.options import PATH
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.summary import conclude

_dry_run_option = click.option("--dry-run", is_flag=True, help="Only say what would change.")


@click.command(
    cls=Command,
    resumes=True,
    example="sprint-stream add yeast.db new.fasta\nsprint-stream add yeast.db --known screen.tsv",
)
@options.database_argument
@click.argument("proteins", metavar="[FASTA]...", nargs=-1, type=PATH)
@options.known_option
@click.option("--replace", is_flag=True, help="Take a new sequence for a name that is there.")
@_dry_run_option
@options.no_predict_option
@options.summary_format_option
@options.reading_options
@options.search_option
@options.compute_options
def add(
    database: str,
    proteins: tuple[str, ...],
    more_known: tuple[str, ...],
    output_format: str | None,
    **keywords: Any,
) -> None:
    """Add proteins or known pairs.

    Only the new proteins are searched. Then the predictions are refreshed with the stored
    settings. A protein that is there already with the same sequence is skipped.
    """
    with progress_display() as progress:
        summary = sprint_stream.add(
            database, proteins or None, known=more_known or None, progress=progress, **keywords
        )
    conclude(summary, output_format, list_changes=True)


@click.command(cls=Command, resumes=True, example="sprint-stream remove yeast.db P32500 CDC28")
@options.database_argument
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@_dry_run_option
@options.no_predict_option
@options.summary_format_option
@options.compute_options
def remove(output_format: str | None, **keywords: Any) -> None:
    """Take proteins out.

    The predictions are refreshed. The proteins' known pairs are kept, and count again if the
    proteins come back.
    """
    with progress_display() as progress:
        summary = sprint_stream.remove(progress=progress, **keywords)
    conclude(summary, output_format, list_changes=True)


@click.command(
    cls=Command,
    resumes=True,
    example="sprint-stream update yeast.db release.fasta.gz --dry-run --format table",
)
@options.database_argument
@click.argument("proteins", metavar="FASTA...", nargs=-1, required=True, type=PATH)
@_dry_run_option
@options.no_predict_option
@options.summary_format_option
@options.strict_option
@options.search_option
@options.compute_options
def update(output_format: str | None, **keywords: Any) -> None:
    """Follow a new release of the proteome.

    Proteins are added, changed and removed until the database holds just those of FASTA. Only new
    and changed ones are searched.
    """
    with progress_display() as progress:
        summary = sprint_stream.update(progress=progress, **keywords)
    conclude(summary, output_format, list_changes=True)
