"""The evidence behind one pair's score."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import numpy as np

from sprint_stream import scoring
from sprint_stream.api.database import Database, open_database
from sprint_stream.api.explanations import Driver, Evidence, Explanation, Site, Stretch
from sprint_stream.api.options import FilePath, Options, QuestionOptions
from sprint_stream.api.outputs import check_output
from sprint_stream.api.predicting import learned_ranker
from sprint_stream.api.settings import chosen_ranker
from sprint_stream.core.extras import require_extra

_REASONS = {
    "no_similar_stretches": "No stretch of {names} resembles another protein, "
    "and no known pair joins what the two resemble.",
    "too_common": "Every stretch of {names} that could give evidence was dropped as too common. "
    "A larger --t-hc keeps more.",
    "no_known_pair": "Similar stretches exist, "
    "but no known pair joins a protein like {a} to one like {b}.",
}


def explain(
    database: FilePath,
    a: str,
    b: str,
    *,
    plot: FilePath | None = None,
    **keywords: Unpack[QuestionOptions],
) -> Explanation:
    """The known pairs that the score of `a` with `b` comes from, and the likely sites.

    `plot` is a file to draw the map of the sites in. The database is not changed.
    """
    options = Options.of(keywords, QuestionOptions)
    if plot is not None:
        require_extra("plot", "--plot")
        check_output(plot, database)
    with open_database(database, options) as db:
        db.require_known()
        ranker = chosen_ranker(options, db.ranker)
        first, second = db.number(a), db.number(b)
        db.forget("name_index")
        with db.cluster():
            drivers = learned_ranker(db).explain(first, second) if ranker == "learned" else None
            similarity, index = db.similarity, db.verified_index()
            found = scoring.explain_pair(
                index, similarity, db.network, first, second, db.resources, db.progress
            )
        explanation = _named(db, first, second, found, ranker)
    if drivers is not None:
        explanation = replace(
            explanation,
            confidence=drivers.confidence,
            pair_class=drivers.pair_class,
            baseline=drivers.baseline,
            drivers=tuple(Driver(x.name, x.description, x.log_odds) for x in drivers.drivers),
        )
    if plot is not None and found.sites is None:
        db.notes.append(f"{plot} was not drawn, since a score of zero has no sites.")
    elif plot is not None and found.sites is not None:
        from sprint_stream.scoring.site_plot import draw_sites

        draw_sites(found.sites, explanation.protein_a, explanation.protein_b, Path(plot))
    return replace(
        explanation, accounts=tuple(db.accounts), notes=tuple(db.notes), repaired=tuple(db.repaired)
    )


def _named(db: Database, a: int, b: int, found: scoring.Explanation, ranker: str) -> Explanation:
    name_a, name_b, sites = db.names[a], db.names[b], found.sites
    reason = None
    if found.reason is not None:
        lacking = " or ".join(dict.fromkeys(db.names[number] for number in found.lacking))
        reason = _REASONS[found.reason].format(names=lacking, a=name_a, b=name_b)
    evidence = tuple(
        Evidence(
            db.names[part.like_a],
            db.names[part.like_b],
            part.score,
            part.share,
            _aligned(db, a, part.like_a, part.stretches_a),
            _aligned(db, b, part.like_b, part.stretches_b),
        )
        for part in found.evidence
    )
    peaks = () if sites is None else sites.peaks
    return Explanation(
        name_a,
        name_b,
        found.score,
        db.store.predictions.rank(name_a, name_b) if db.predictions_answer_for(ranker) else None,
        bool(np.any((db.known == sorted((a, b))).all(axis=1))),
        reason,
        evidence,
        tuple(Site(x.start_a + 1, x.stop_a, x.start_b + 1, x.stop_b, x.share) for x in peaks),
        () if sites is None else tuple(sites.profile_a.tolist()),
        () if sites is None else tuple(sites.profile_b.tolist()),
    )


def _aligned(
    db: Database, protein: int, other: int, stretches: Iterable[scoring.Stretch]
) -> tuple[Stretch, ...]:
    own, others = (db.protein(db.names[number]).sequence for number in (protein, other))
    return tuple(
        Stretch(
            x.start + 1,
            x.start + x.length,
            x.other_start + 1,
            x.other_start + x.length,
            x.s,
            own[x.start : x.start + x.length],
            others[x.other_start : x.other_start + x.length],
        )
        for x in stretches
    )
