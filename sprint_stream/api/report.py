"""A database at a glance, as one HTML page."""

from collections import Counter
from pathlib import Path
from typing import Any

from sprint_stream.api import overview
from sprint_stream.api.info import describe
from sprint_stream.api.options import FilePath, whole_number
from sprint_stream.api.outputs import check_output, text_output
from sprint_stream.evaluation.results import Evaluation
from sprint_stream.evaluation.tables import area_table, calibration_table, cutoff_table
from sprint_stream.formats.networks import Edge
from sprint_stream.formats.report import REPORTED_PAIRS
from sprint_stream.formats.report.accuracy import AccuracyContent
from sprint_stream.formats.report.charts import score_bin
from sprint_stream.formats.report.page import ReportContent, render_page
from sprint_stream.store import exports
from sprint_stream.store.connections import snapshot
from sprint_stream.store.store import Store

# A browser is slow to lay out more rows than this.
_MOST_PAIRS = 50_000


def report(database: FilePath, output: FilePath, *, top: int | None = None) -> Path:
    """Writes a page that works offline, with a searchable table of the `top` new pairs.

    It also shows what was run on what, what was left out, the scores, and the last evaluation.
    """
    top = whole_number("--top", REPORTED_PAIRS if top is None else top, 1, _MOST_PAIRS)
    path = Path(database)
    with snapshot(path) as connection:
        store = Store(connection)
        info = describe(path, store)
        check_output(output, path, (account.source for account in info.accounts))

        best = list(map(Edge._make, exports.select_predictions(connection, top=top, known=False)))
        names = [name for edge in best for name in (edge.protein_a, edge.protein_b)]
        descriptions = exports.descriptions(connection, names)
        scores: tuple[Counter[int], Counter[int]] = (Counter(), Counter())
        for score, known in exports.positive_scores(connection):
            scores[known][score_bin(score)] += 1
        evaluation = store.settings["evaluation"]

    content = ReportContent(
        title=path.name,
        counts=overview.counts(info),
        settings=overview.settings(info),
        warnings=overview.warnings(info),
        accounts=info.accounts,
        new_scores=scores[False],
        known_scores=scores[True],
        best_new=best,
        descriptions=descriptions,
        accuracy=None if evaluation is None else _accuracy(evaluation),
    )
    with text_output(output) as file:
        file.write(render_page(content))
    return Path(output)


def _accuracy(stored: dict[str, Any]) -> AccuracyContent:
    evaluation = Evaluation.from_json(stored)
    details = {
        "Cut-offs, beside the baseline's sensitivity": cutoff_table(evaluation),
        "Calibration of the confidence": calibration_table(evaluation),
    }
    return AccuracyContent(stored, area_table(evaluation), details)
