"""What every verb that writes does once its input is in the draft: check, search, predict."""

from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

from sprint_stream import indexing
from sprint_stream.api import costs
from sprint_stream.api.budget import require_disk
from sprint_stream.api.changes import Changes
from sprint_stream.api.draft import Draft
from sprint_stream.api.folder import folder_bytes
from sprint_stream.api.info import info
from sprint_stream.api.inputs import match_known
from sprint_stream.api.options import FilePath
from sprint_stream.api.predicting import store_predictions
from sprint_stream.api.results import Summary
from sprint_stream.api.settings import Ranking
from sprint_stream.core.files import fingerprint
from sprint_stream.store.connections import pending_log


@dataclass(frozen=True)
class Work:
    """What is left to do for a draft."""

    changes: Changes = field(default_factory=Changes)
    # The first slot that has not been searched; None if no protein has arrived.
    first_slot: int | None = None
    hsp_file: FilePath | None = None
    # Settings to take the place of the stored ones.
    ranking: Ranking | None = None
    predict: bool = True
    dry_run: bool = False


def carry_out(draft: Draft, work: Work) -> Summary:
    """The summary still lacks its `info`, which `concluded` adds after the commit."""
    with draft.timed("reading"):
        match_known(draft)
    _settle_ranking(draft, work)
    ranking = draft.ranking if work.predict else None
    search = _search_cost(draft, work)
    _refuse_what_cannot_work(draft, work, search, ranking)
    searched = None if search is None else "imported" if work.hsp_file else search.search
    predicted = False
    if not work.dry_run:
        with draft.cluster():
            with draft.timed("search"):
                _index(draft, work, search is not None)
            predicted = _predict(draft, work.predict)
        _store_counts(draft)
    changes = work.changes
    return Summary(
        draft.path,
        None,
        tuple(changes.added),
        tuple(changes.replaced),
        tuple(changes.removed),
        tuple(changes.annotated),
        changes.unchanged,
        None if work.dry_run else searched,
        predicted,
        work.dry_run,
        tuple(draft.accounts),
        tuple(draft.notes),
        tuple(draft.repaired),
        dict(draft.seconds),
    )


def concluded(summary: Summary) -> Summary:
    described, notes = info(summary.database), summary.notes
    if log := pending_log(summary.database):
        notes += (
            f"A reader or a full disk has kept the change in {log}. "
            "Do not copy the database until that file is gone, which a later command sees to.",
        )
    return replace(summary, info=described, notes=notes)


def _settle_ranking(draft: Draft, work: Work) -> None:
    stored, sets = draft.ranking, draft.store.proteins.sets()
    if work.ranking is not None:
        work.ranking.check_sets(sets)
        draft.store.settings["ranking"] = work.ranking.as_json()
        if stored is not None and stored != work.ranking:
            draft.notes.append(
                "The predictions that these replace had other settings. To get them back, "
                f"run {stored.advice()}."
            )
    elif stored is not None and work.predict:
        stored.check_sets(sets, "Add --no-predict, and then run predict with the sets you want.")


def _search_cost(draft: Draft, work: Work) -> indexing.SearchCost | None:
    proteins, options = draft.store.proteins, draft.options
    if work.first_slot is None or work.first_slot == proteins.next_slot():
        return None
    new = proteins.slot_residues(work.first_slot)
    old = draft.residues - new
    return indexing.estimate_search(draft.method, old, new, options.thread_count(), options.search)


def _refuse_what_cannot_work(
    draft: Draft, work: Work, search: indexing.SearchCost | None, ranking: Ranking | None
) -> None:
    held, cost = draft.holdings, costs.Cost()
    hsps = sum(shard.hsps for shard in draft.shards)
    if work.hsp_file is not None:
        from sprint_stream.api.hsp_files import IMPORT_MEMORY

        cost = costs.Cost(least_memory=IMPORT_MEMORY)
    elif search is not None:
        cost = costs.cost_of_search(search)
        hsps += costs.expected_hsps(search)
    if ranking is not None:
        if ranking.ranker == "learned":
            from sprint_stream.api.learned import check_learnable

            check_learnable(draft.known, ranking.prevalence)
        selection = ranking.selection(draft.store.proteins.in_set)
        if selection.top is None:
            # Nothing tells how many pairs will pass, so the disk is not judged by them.
            selection = replace(selection, top=0)
        cost = cost.then(costs.cost_of_ranking(held, hsps, ranking, selection, draft.options))
    draft.require_memory(cost.least_memory)
    if not work.dry_run:
        # What an earlier run has left in the folder need not be written again.
        growth = cost.database_bytes + max(0, cost.index_bytes - folder_bytes(draft.folder))
        require_disk([(draft.folder.parent, growth), (draft.scratch, cost.scratch_bytes)])


def _index(draft: Draft, work: Work, has_new_slots: bool) -> None:
    draft.verify_shards()
    if not has_new_slots:
        return
    assert work.first_slot is not None
    corpus, resources, progress = draft.corpus, draft.resources, draft.progress
    if work.hsp_file is None:
        search = draft.options.search
        shards = indexing.search_hsps(corpus, work.first_slot, resources, progress, search)
    else:
        from sprint_stream.api.hsp_files import import_hsps

        # An import starts anew, so the order of the slots is that of the names.
        proteins = draft.store.proteins.read(sequences=False)
        imported = import_hsps(Path(work.hsp_file), corpus, proteins, resources, progress)
        shards = imported.shards
        draft.notes += imported.notes
    draft.store.shards.add(astuple(shard) for shard in shards)


def _predict(draft: Draft, wanted: bool) -> bool:
    """Brings the predictions up to date if `wanted`, and says whether that took any work."""
    store, ranking = draft.store, draft.ranking
    evidence_key = fingerprint(draft.index.key, draft.known, draft.t_hc)
    if evidence_key != draft.evidence_key:
        store.settings["evidence_key"] = evidence_key
        store.settings["evaluation"] = None
    if ranking is None:
        if len(draft.known):
            draft.notes.append("The known pairs are stored. Run predict to rank the pairs.")
        return False

    sets = [store.proteins.in_set(name) for name in ranking.between or ()]
    key = fingerprint(evidence_key, ranking.as_json(), *sets)
    state = store.settings["predictions"] or {"key": None, "rows": 0, "unbroken": 0}
    needed = bool(state["key"] != key)
    if needed and wanted:
        rows, unbroken = store_predictions(draft, ranking)
        state = {"key": key, "rows": rows, "unbroken": unbroken}
    elif needed:
        state |= {"key": None, "rows": state["rows"] - store.predictions.drop_retired()}
        draft.notes.append(f"The predictions are stale. To refresh them, run {ranking.advice()}.")
    store.settings["predictions"] = state
    return needed and wanted


def _store_counts(draft: Draft) -> None:
    """Keeps what `info` could not count at once, or not without the folder."""
    before, index = draft.store.settings["counts"] or {}, draft.index
    if before.get("index_key") == index.key:
        hsps = before["hsps"]
    else:
        hsps = draft.similarity.hsps if "similarity" in vars(draft) else index.count_hsps()
    draft.store.settings["counts"] = {
        "index_key": index.key,
        "hsps": int(hsps),
        "imported": any(shard.imported_from for shard in draft.shards),
        "known": len(draft.known),
        "unmatched": draft.store.known.count_unmatched(),
    }
    if before.get("known") and before["known"] != len(draft.known):
        draft.notes.append(
            f"{len(draft.known):,} known pairs are now in effect; before, {before['known']:,} were."
        )
