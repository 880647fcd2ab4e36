"""The verbs that change a database's proteins: `add`, `remove` and `update`.

Each refreshes the predictions with the stored settings unless `predict` is false, and with
`dry_run` only says what it would do.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from sprint_stream.api import changes, inputs
from sprint_stream.api.build import match_proteins
from sprint_stream.api.changes import Changes, Names
from sprint_stream.api.draft import Draft, drafting
from sprint_stream.api.inputs import Pairs, Proteins
from sprint_stream.api.options import AddOptions, ComputeOptions, FilePath, Options, SearchOptions
from sprint_stream.api.pipeline import Work, carry_out, concluded
from sprint_stream.api.results import Summary
from sprint_stream.core.errors import InputError


def add(
    database: FilePath,
    proteins: Proteins | None = None,
    *,
    known: Pairs | None = None,
    replace: bool = False,
    dry_run: bool = False,
    predict: bool = True,
    **keywords: Unpack[AddOptions],
) -> Summary:
    """Adds proteins, known pairs or aliases. Only the new proteins are searched.

    A protein that is there with the same sequence is skipped. One with another sequence is refused
    unless `replace` is true, and then stays in its set.
    """
    options = Options.of(keywords, AddOptions)
    if proteins is None and known is None and options.aliases is None:
        raise InputError("There is nothing to add. Give a FASTA file, --known or --aliases.")
    if known is None:
        inputs.refuse_idle_filters(options)
    with drafting(Path(database), options, dry_run=dry_run) as draft:
        found, first_slot = Changes(), None
        with draft.timed("reading"):
            if proteins is not None:
                found, first_slot = _add_proteins(draft, proteins, replace)
            inputs.add_aliases(draft, options)
            if known is not None:
                inputs.add_known(draft, known, options)
        summary = carry_out(draft, Work(found, first_slot, predict=predict, dry_run=dry_run))
    return concluded(summary)


def _add_proteins(draft: Draft, proteins: Proteins, may_replace: bool) -> tuple[Changes, int]:
    given, accounts = inputs.load_proteins(proteins, draft.method.k, draft.options.strict)
    stored = draft.store.proteins.get
    namesakes = filter(None, map(stored, sorted(protein.name for protein in given)))
    found = changes.compare(namesakes, given)
    if found.replaced and not may_replace:
        raise InputError(
            f"{draft.path} has a different sequence for {found.replaced}. "
            "Give --replace to take the new one, or rename it to keep both."
        )
    sets = {old.name: old.set for old in filter(None, map(stored, found.replaced))}
    given = [replace(new, set=sets[new.name]) if new.name in sets else new for new in given]
    unchanged = found.unchanged + len(found.annotated)
    found = Changes(found.added, found.replaced, unchanged=unchanged)
    _say_if_not_ranked(draft, {new.set for new in found.arriving(given)})
    inputs.keep_accounts(draft, accounts)
    return found, changes.apply(draft.store, found, given)


def _say_if_not_ranked(draft: Draft, sets: set[str]) -> None:
    between = draft.ranking and draft.ranking.between
    if between and (others := sorted(sets.difference(between))):
        draft.notes.append(
            f"The predictions are between the sets {between[0]!r} and {between[1]!r}, so proteins "
            f"of {', '.join(map(repr, others))} give evidence but are not ranked. "
            "To rank them, run predict with other sets or with none."
        )


def remove(
    database: FilePath,
    names: str | Iterable[str],
    *,
    dry_run: bool = False,
    predict: bool = True,
    **keywords: Unpack[ComputeOptions],
) -> Summary:
    """Takes proteins out. Their known pairs are kept, and count again if they come back."""
    options = Options.of(keywords, ComputeOptions)
    typed = [names] if isinstance(names, str) else list(names)
    if not typed:
        raise InputError("There is nothing to remove. Name at least one protein.")
    with drafting(Path(database), options, dry_run=dry_run) as draft:
        found = Changes(removed=Names(sorted({_meant(draft, name) for name in typed})))
        if len(found.removed) == len(draft.names):
            raise InputError(f"That would leave {database} empty. Delete the file instead.")
        changes.apply(draft.store, found, [])
        draft.forget("names", "name_index")
        summary = carry_out(draft, Work(found, predict=predict, dry_run=dry_run))
    return concluded(summary)


def _meant(draft: Draft, typed: str) -> str:
    """The protein with this name. Asking to remove an isoform must not remove its parent."""
    protein = draft.protein(typed)
    wanted = typed.strip().casefold()
    own = (protein.name, protein.gene or "", *protein.aliases)
    linked = (name for link in draft.store.aliases.read() for name in link)
    if wanted not in map(str.casefold, own) and wanted not in map(str.casefold, linked):
        raise InputError(
            f"No protein is named {typed}. If you mean {protein.name}, give that name."
        )
    return protein.name


def update(
    database: FilePath,
    proteins: Proteins,
    *,
    dry_run: bool = False,
    predict: bool = True,
    **keywords: Unpack[SearchOptions],
) -> Summary:
    """Makes the database hold just these proteins, such as a new release of its proteome."""
    options = Options.of(keywords, SearchOptions)
    with drafting(Path(database), options, dry_run=dry_run) as draft:
        with draft.timed("reading"):
            work = match_proteins(draft, proteins, draft.method, predict=predict)
        summary = carry_out(draft, replace(work, dry_run=dry_run))
    return concluded(summary)
