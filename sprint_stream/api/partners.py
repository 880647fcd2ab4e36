"""The best partners of a protein, or of sequences that are not in the database."""

import sys
from collections.abc import Iterator
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from sprint_stream import scoring
from sprint_stream.api.database import Database, open_database
from sprint_stream.api.inputs import Proteins, load_proteins
from sprint_stream.api.options import FilePath, Options, QuestionOptions, whole_number
from sprint_stream.api.predicting import learned_ranker
from sprint_stream.api.results import Partner, Partners
from sprint_stream.api.settings import chosen_ranker
from sprint_stream.core.defaults import PER_PROTEIN
from sprint_stream.core.errors import InputError


def partners(
    database: FilePath,
    name: str | None = None,
    *,
    fasta: Proteins | None = None,
    top: int | None = None,
    **keywords: Unpack[QuestionOptions],
) -> Partners:
    """The best `top` partners (20 by default) of one protein, or of each sequence in `fasta`.

    They are the true best, kept or not, by the ranker of the stored predictions unless `ranker`
    says otherwise. The database is not changed.
    """
    options = Options.of(keywords, QuestionOptions)
    top = PER_PROTEIN if top is None else whole_number("--top", top, 1, sys.maxsize)
    if (name is None) == (fasta is None):
        raise InputError("Name one protein, or give sequences with --fasta, but not both.")
    with open_database(database, options) as db:
        db.require_known()
        if name is not None:
            ranker = chosen_ranker(options, db.ranker)
            rows = _of_protein(db, db.protein(name).name, top, ranker)
        else:
            ranker = chosen_ranker(options, "sprint")
            if ranker != "sprint":
                raise InputError(
                    "The learned ranker knows only the database's proteins. "
                    "Leave out --ranker, or put the sequences in with `add`."
                )
            assert fasta is not None
            rows = list(_of_sequences(db, fasta, top))
    return Partners(tuple(rows), ranker, tuple(db.accounts), tuple(db.notes), tuple(db.repaired))


def _of_protein(db: Database, name: str, top: int, ranker: str) -> list[Partner]:
    kept = []
    if db.predictions_answer_for(ranker):
        rows = map(Partner._make, db.store.predictions.partners(name, top))
        kept = [row._replace(known=bool(row.known)) for row in rows]
    best = kept if _are_the_best(db, kept, top, ranker) else _computed(db, name, top, ranker)
    if not best:
        db.notes.append(_no_partner(name))
    return best


def _are_the_best(db: Database, kept: list[Partner], top: int, ranker: str) -> bool:
    """Whether no pair that was left out could come before or between these rows."""
    ranking = db.ranking
    if ranking is None or ranking.between is not None or not db.predictions_answer_for(ranker):
        return False
    if len(kept) < top:
        # No more are to be had only if nothing but a score of zero left any out.
        has_room = ranking.top is None or len(kept) < PER_PROTEIN
        return has_room and ranking.min_score is None
    unbroken: int = db.store.settings["predictions"]["unbroken"]
    return top <= PER_PROTEIN or (kept[-1].rank or 0) <= unbroken


def _computed(db: Database, name: str, top: int, ranker: str) -> list[Partner]:
    protein = db.protein(name)
    number = db.number(name)
    with db.cluster():
        confidences = None
        if ranker == "learned":
            confidences = learned_ranker(db).rows(np.array([number]))[0]
        scores = scoring.score_rows(db.similarity, db.network, np.array([number]), db.resources)[0]
    known = set(db.known[(db.known == number).any(axis=1)].sum(axis=1) - number)
    is_ranked = db.predictions_answer_for(ranker)
    rows = []
    for other in _best(scores if confidences is None else confidences, top):
        partner = db.protein(db.names[other])
        rows.append(
            Partner(
                name,
                partner.name,
                db.store.predictions.rank(name, partner.name) if is_ranked else None,
                float(scores[other]),
                other in known,
                None if confidences is None else float(confidences[other]),
                protein.gene,
                partner.gene,
            )
        )
    return rows


def _of_sequences(db: Database, fasta: Proteins, top: int) -> Iterator[Partner]:
    given, accounts = load_proteins(fasta, db.method.k, db.options.strict)
    db.accounts += accounts
    sequences = [protein.sequence for protein in given]
    similarity = db.similarity
    all_scores = scoring.score_outside(
        db.verified_index(), similarity, db.network, sequences, db.resources, db.progress
    )
    for protein, scores in zip(given, all_scores, strict=True):
        best = _best(scores, top)
        if not best:
            db.notes.append(_no_partner(protein.name))
        for other in best:
            partner = db.protein(db.names[other]) if other < len(db.names) else protein
            score = float(scores[other])
            yield Partner(
                protein.name, partner.name, None, score, False, None, protein.gene, partner.gene
            )


def _best(values: NDArray[np.float64], top: int) -> list[int]:
    """Ties go by number, and so by name."""
    order = np.argsort(-values, kind="stable")[:top]
    return [int(other) for other in order[values[order] > 0]]


def _no_partner(name: str) -> str:
    return (
        f"{name} scores zero with every protein: none of its stretches that count resembles a "
        "protein with a known partner."
    )
