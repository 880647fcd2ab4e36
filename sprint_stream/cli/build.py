"""The commands that make a database: `run`, `index` and `predict`."""

from typing import Any

import click

import sprint_stream
from sprint_stream.cli import options
from sprint_stream.cli.command import Command
from sprint_stream.cli.inputs import proteins_and_known
from sprint_stream.cli.options import PATH
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.startup import load_sqlite_utils_without_pandas
from sprint_stream.cli.summary import conclude

_output_option = click.option(
    "-o", "--output", required=True, type=PATH, metavar="DB", help="The database to write."
)


@click.command(
    cls=Command,
    resumes=True,
    example="sprint-stream run proteins.fasta known.txt -o yeast.db\n"
    "sprint-stream run host.fasta virus.fasta known.txt -o both.db --between host virus",
)
@click.argument("files", metavar="PROTEINS... KNOWN", nargs=-1, required=True, type=PATH)
@_output_option
@options.known_option
@options.summary_format_option
@options.reading_options
@options.method_options
@options.hsps_option
@options.ranking_options
@options.compute_options
def run(
    files: tuple[str, ...], more_known: tuple[str, ...], output_format: str | None, **keywords: Any
) -> None:
    """Predict an interactome: index, then predict.

    PROTEINS are FASTA files. KNOWN lists known interactions: as pairs of names, or as downloaded
    from BioGRID, IntAct, STRING or HIPPIE. Whatever an earlier run has finished is reused.
    """
    proteins, known = proteins_and_known(files, more_known)
    if not known:
        raise click.UsageError("Give a file of known pairs after the proteins.")
    load_sqlite_utils_without_pandas()
    with progress_display() as progress:
        summary = sprint_stream.run(proteins, known, progress=progress, **keywords)
    conclude(summary, output_format)


@click.command(
    cls=Command,
    resumes=True,
    example="sprint-stream index proteins.fasta -o yeast.db\n"
    "sprint-stream index proteins.fasta -o yeast.db --matrix BLOSUM62 --seed '11*1**1'",
)
@click.argument("proteins", nargs=-1, required=True, type=PATH)
@_output_option
@options.no_predict_option
@options.summary_format_option
@options.strict_option
@options.method_options
@options.hsps_option
@options.shard_option
@options.compute_options
def index(proteins: tuple[str, ...], output_format: str | None, **keywords: Any) -> None:
    """Find the similar stretches (HSPs) of the proteins.

    This is the slow half of the work, and it depends on the sequences alone. The HSPs are kept in
    the folder DB-hsps, beside the database.
    """
    load_sqlite_utils_without_pandas()
    with progress_display() as progress:
        summary = sprint_stream.index(proteins, progress=progress, **keywords)
    conclude(summary, output_format)


@click.command(
    cls=Command,
    resumes=True,
    example="sprint-stream predict yeast.db biogrid.tab3.zip --min-publications 2\n"
    "sprint-stream predict yeast.db --top 5% --ranker learned",
)
@options.database_argument
@click.argument("known", nargs=-1, type=PATH)
@options.known_option
@options.summary_format_option
@options.reading_options
@options.ranking_options
@options.compute_options
def predict(
    database: str,
    known: tuple[str, ...],
    more_known: tuple[str, ...],
    output_format: str | None,
    **keywords: Any,
) -> None:
    """Rank all pairs of an indexed database.

    KNOWN, if given, replaces the stored known pairs. Settings that are not given have their
    defaults, whatever the last predictions were made with.
    """
    with progress_display() as progress:
        summary = sprint_stream.predict(
            database, known + more_known or None, progress=progress, **keywords
        )
    conclude(summary, output_format)
