"""The command `evaluate`."""

from typing import TYPE_CHECKING, Any

import click

from sprint_stream.cli.command import Command
from sprint_stream.cli.options import (
    PATH,
    compute_options,
    database_argument,
    format_option,
    none_if_empty,
    prevalence_option,
    ranker_option,
    reading_options,
)
from sprint_stream.cli.printing import chosen_format, print_json, print_rows, print_text, say
from sprint_stream.cli.progress import progress_display
from sprint_stream.cli.summary import say_remarks
from sprint_stream.evaluation import FOLDS, SAMPLINGS

if TYPE_CHECKING:
    from sprint_stream.evaluation.results import Evaluation


@click.command(
    cls=Command,
    example="sprint-stream evaluate yeast.db --folds 5 --sampling both --plot accuracy.png\n"
    "sprint-stream evaluate yeast.db --test labelled.tsv --format json",
)
@database_argument
@click.option("--test", type=PATH, metavar="FILE", help="Test on these pairs, labelled 1 or 0.")
@click.option("--positives", type=PATH, metavar="FILE", help="Test on these interacting pairs.")
@click.option(
    "--negatives",
    type=PATH,
    metavar="FILE",
    help="Pairs that do not interact, to go with --positives.  [default: drawn]",
)
@click.option(
    "--folds",
    type=int,
    metavar="K",
    help=f"Cross-validate the known pairs.  [default: {FOLDS}, if no test pairs are given]",
)
@click.option("--max-folds", type=int, metavar="N", help="Run only the first N of the folds.")
@click.option(
    "--known",
    type=PATH,
    metavar="FILE",
    multiple=True,
    callback=none_if_empty,
    help="Use these known pairs in place of the stored ones, for this command only. Repeatable.",
)
@click.option(
    "--keep-known",
    is_flag=True,
    help="Train even on known pairs that are tested, to match figures that were made that way.",
)
@click.option(
    "--sampling",
    type=click.Choice(SAMPLINGS),
    help="Draw negatives at random, matched by degree, or both ways.  [default: random]",
)
@click.option(
    "--ratio", type=float, metavar="X", help="Negatives to draw for each positive.  [default: 1]"
)
@click.option("--seed", type=int, metavar="N", help="Seeds the folds and draws.  [default: 0]")
@click.option(
    "--plot",
    type=PATH,
    metavar="FILE",
    help="Draw the curves into a .png, .svg or .pdf (needs the extra [plot]).",
)
@format_option
@ranker_option
@prevalence_option
@reading_options
@compute_options
def evaluate(database: str, output_format: str | None, **options: Any) -> None:
    """Measure how far to trust the predictions.

    Results stand apart for pairs with both proteins (C1), one (C2) or neither (C3) in the training
    pairs, each beside a baseline that only counts known partners. The stored predictions are left
    alone, and `report` shows the last evaluation.
    """
    from sprint_stream.api.evaluate import evaluate
    from sprint_stream.evaluation.tables import flat_table

    with progress_display() as progress:
        evaluation = evaluate(database, progress=progress, **options)
    say_remarks(evaluation.accounts)
    say(evaluation.protocol)
    match chosen_format(output_format):
        case "json":
            print_json(evaluation.as_json())
        case "table":
            _print_tables(evaluation)
        case _:
            print_rows(*flat_table(evaluation), output_format)
    say_remarks(notes=evaluation.notes)


def _print_tables(evaluation: "Evaluation") -> None:
    from sprint_stream.evaluation.tables import area_table, calibration_table, cutoff_table

    print_rows(*area_table(evaluation), "table")
    print_text(
        f"\nCut-offs for the {evaluation.ranker} ranker, beside the baseline's sensitivity. "
        "Precision and F1 hold at this test's ratio of negatives."
    )
    print_rows(*cutoff_table(evaluation), "table")
    columns, rows = calibration_table(evaluation)
    if rows:
        print_text(f"\nCalibration, if {evaluation.prevalence:g} of all pairs interact.")
        print_rows(columns, rows, "table")
