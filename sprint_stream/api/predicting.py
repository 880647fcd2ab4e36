"""Ranks the pairs of a draft and stores those that are kept."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream import scoring
from sprint_stream.api.costs import most_rows
from sprint_stream.api.database import Database
from sprint_stream.api.draft import Draft
from sprint_stream.api.settings import Ranking
from sprint_stream.core.progress import Stage
from sprint_stream.sampling.pairs import has_keys, pair_keys
from sprint_stream.store.predictions import PredictionBatch

if TYPE_CHECKING:
    from sprint_stream.ranking.model import Model
    from sprint_stream.ranking.ranker import Ranker

# For each ranked pair that waits for its SPRINT score: itself, its copies, and its columns.
_BYTES_PER_WAITING_PAIR = 120


def current_model(db: Database, prevalence: float | None) -> "Model":
    """The stored model if it was trained on just what the database holds, or else a new one."""
    from sprint_stream.api import learned

    learned.check_learnable(db.known, prevalence)
    db.require_memory(learned.least_memory(len(db.slots), len(db.known)))
    similarity = db.similarity
    db.reserved += learned.LIBRARY_BYTES
    model = learned.stored_model(db.store.model.read(), similarity, db.known)
    if model is None:
        return learned.train(db.index, similarity, db.known, db.resources, db.progress, prevalence)
    return model if prevalence is None else model.with_prevalence(prevalence)


def learned_ranker(db: Database) -> "Ranker":
    """The ranker for a question, at the prevalence of the options or else of the predictions."""
    from sprint_stream.api import learned

    prevalence, ranking = db.options.prevalence, db.ranking
    if prevalence is None and ranking is not None:
        prevalence = ranking.prevalence
    model = current_model(db, prevalence)
    return learned.open_ranker(model, db.resources)


def store_predictions(draft: Draft, ranking: Ranking) -> tuple[int, int]:
    """Returns the number of rows, and the rank up to which every pair was kept."""
    with draft.timed("pieces"):
        similarity = draft.similarity
    if ranking.ranker == "learned":
        with draft.timed("learning"):
            scorer = _learned_scorer(draft, ranking)
    else:
        draft.store.model.replace({})
        draft.store.settings["model"] = None
        scorer = scoring.SprintScorer.create(similarity, draft.network, draft.resources)
    with draft.timed("scoring"):
        selection = ranking.selection(draft.store.proteins.in_set)
        ranked = scoring.rank_pairs(
            scorer, selection, draft.folder, draft.resources, draft.progress
        )
    with draft.timed("storing"):
        # The last unit is for indexing the rows.
        total = most_rows(selection, len(draft.slots)) + 1
        stage = Stage(draft.progress, "Storing predictions", total)
        batches = _rows(draft, ranked, ranking, stage)
        rows, unbroken = draft.store.predictions.replace(batches, draft.resources.threads)
        stage.advance(total - rows)
    return rows, unbroken


def _learned_scorer(draft: Draft, ranking: Ranking) -> scoring.PanelScorer:
    from sprint_stream.api import learned

    prevalence = learned.PREVALENCE if ranking.prevalence is None else ranking.prevalence
    model = current_model(draft, prevalence)
    draft.store.model.replace(model.arrays())
    draft.store.settings["model"] = model.summary()
    return learned.open_ranker(model, draft.resources).panel_scorer()


def _rows(
    draft: Draft, ranked: Iterable[NDArray[Any]], ranking: Ranking, stage: Stage
) -> Iterator[PredictionBatch]:
    slots = draft.slots
    known = pair_keys(draft.known)
    # `ranked` sorts within half of the memory.
    quarter = replace(draft.resources, memory=draft.resources.memory // 4)
    learned = ranking.ranker == "learned"
    if learned:
        ranked = _gathered(ranked, quarter.memory // _BYTES_PER_WAITING_PAIR)
    for batch in ranked:
        a, b, score, confidence = batch["a"], batch["b"], batch["value"], None
        pairs = np.column_stack([a, b])
        if learned:
            confidence = score
            score = scoring.score_pairs(draft.similarity, draft.network, pairs, quarter)
        is_known = has_keys(known, pair_keys(pairs)).view(np.uint8)
        yield PredictionBatch(batch["rank"], slots[a], slots[b], score, is_known, confidence)
        stage.advance(len(batch))


def _gathered(batches: Iterable[NDArray[Any]], rows: int) -> Iterator[NDArray[Any]]:
    """Larger batches, since scoring many pairs at once costs little more than scoring few."""
    waiting: list[NDArray[Any]] = []
    for batch in batches:
        waiting.append(batch)
        if sum(map(len, waiting)) >= rows:
            yield np.concatenate(waiting)
            waiting.clear()
    if waiting:
        yield np.concatenate(waiting)
