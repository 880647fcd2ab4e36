"""The evidence behind one pair's score."""

from collections.abc import Callable, Iterable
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
from sprint_stream.core.resources import MB
from sprint_stream.scoring.site_plot import check_plot, draw_sites

Stretches = Iterable[scoring.Stretch]

# Two giant proteins full of repeats can have ten times as many.
MOST_EVIDENCE = 50_000
_BYTES_PER_EVIDENCE = 400
_PLOTTING_MEMORY = 60 * MB

_REASONS = {
    "no_similar_stretches": "No stretch of {lacking} resembles another protein.",
    "too_common": "The stretches of {lacking} that resemble other proteins, as far as they could "
    "give evidence, were all dropped as too common. A larger --t-hc keeps more.",
    "no_known_pair": "There are similar stretches, "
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
    with open_database(database, options) as db:
        if plot is not None:
            check_output(
                plot, database, [account["source"] for account in db.store.accounts.read()]
            )
            check_plot(Path(plot))
        db.require_known()
        ranker = chosen_ranker(options, db.ranker)
        first, second = db.number(a), db.number(b)
        db.forget("name_index")
        db.reserved = MOST_EVIDENCE * _BYTES_PER_EVIDENCE
        db.require_memory(0 if plot is None else _PLOTTING_MEMORY)
        with db.cluster():
            drivers = learned_ranker(db).explain(first, second) if ranker == "learned" else None
            similarity, index = db.similarity, db.verified_index()
            found = scoring.explain_pair(
                index,
                similarity,
                db.network,
                first,
                second,
                db.resources,
                db.progress,
                MOST_EVIDENCE,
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
        draw_sites(found.sites, explanation.protein_a, explanation.protein_b, Path(plot))
    return replace(
        explanation, accounts=tuple(db.accounts), notes=tuple(db.notes), repaired=tuple(db.repaired)
    )


def _named(db: Database, a: int, b: int, found: scoring.Explanation, ranker: str) -> Explanation:
    name_a, name_b, sites = db.names[a], db.names[b], found.sites
    reason = None
    if found.reason is not None:
        lacking = " or ".join(dict.fromkeys(db.names[number] for number in found.lacking))
        reason = _REASONS[found.reason].format(lacking=lacking, a=name_a, b=name_b)
    align_a, align_b = _aligner(db, name_a), _aligner(db, name_b)
    evidence = tuple(
        Evidence(
            db.names[part.like_a],
            db.names[part.like_b],
            part.score,
            part.share,
            align_a(part.like_a, part.stretches_a),
            align_b(part.like_b, part.stretches_b),
        )
        for part in found.evidence
    )
    if found.sources > len(evidence):
        db.notes.append(
            f"Of {found.sources:,} known pairs that give evidence, the best {len(evidence):,} are "
            f"listed. They make up {sum(part.share for part in evidence):.1%} of the score."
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


def _aligner(db: Database, name: str) -> Callable[[int, Stretches], tuple[Stretch, ...]]:
    """Many known pairs share a protein, and so its stretches, which are spelled out once."""
    own, done = db.protein(name).sequence, dict[int, tuple[Stretch, ...]]()

    def aligned(other: int, stretches: Stretches) -> tuple[Stretch, ...]:
        if other not in done:
            others = db.protein(db.names[other]).sequence
            done[other] = tuple(_spelled_out(stretch, own, others) for stretch in stretches)
        return done[other]

    return aligned


def _spelled_out(stretch: scoring.Stretch, own: str, others: str) -> Stretch:
    start, other_start = stretch.start, stretch.other_start
    end, other_end = start + stretch.length, other_start + stretch.length
    residues = own[start:end], others[other_start:other_end]
    return Stretch(start + 1, end, other_start + 1, other_end, stretch.s, *residues)
