"""The verbs that make a database: `run`, `index` and `predict`."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from sprint_stream.api import changes, inputs
from sprint_stream.api.draft import Draft, drafting
from sprint_stream.api.inputs import Pairs, Proteins
from sprint_stream.api.options import FilePath, IndexOptions, Options, PredictOptions, RunOptions
from sprint_stream.api.pipeline import Work, carry_out, concluded
from sprint_stream.api.results import Summary
from sprint_stream.api.settings import Ranking, method_of
from sprint_stream.api.shares import index_share
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.formats.account import counted


def run(
    proteins: Proteins,
    known: Pairs,
    output: FilePath,
    *,
    hsps: FilePath | None = None,
    **keywords: Unpack[RunOptions],
) -> Summary:
    """Indexes the proteins and ranks their pairs, into the database `output`.

    Whatever an earlier or interrupted run has finished is reused. An existing database is brought
    in line with the input. `hsps` is an HSP file of the original SPRINT, to take for the search.
    """
    options = Options.of(keywords, RunOptions)
    method, ranking = method_of(options), Ranking.of(options)
    with drafting(Path(output), options, create=True) as draft:
        with draft.timed("reading"):
            work = match_proteins(draft, proteins, method, hsps=hsps)
            _say_what_was_there(draft, work)
            inputs.replace_aliases(draft, options)
            inputs.replace_known(draft, known, options)
        summary = carry_out(draft, replace(work, ranking=ranking))
    return concluded(summary)


def index(
    proteins: Proteins,
    output: FilePath,
    *,
    hsps: FilePath | None = None,
    shard: str | None = None,
    predict: bool = True,
    **keywords: Unpack[IndexOptions],
) -> Summary:
    """Finds the HSPs of the proteins, or imports them from the file `hsps`.

    An existing database is brought in line with the input, and so are its predictions unless
    `predict` is false. `shard="I/N"` does only one share of the search, and leaves the database
    for a last call without it.
    """
    options = Options.of(keywords, IndexOptions)
    method = method_of(options)
    if shard is not None:
        if hsps is not None:
            raise InputError("--hsps needs no search, so --shard has no use. Give one of them.")
        return index_share(proteins, Path(output), shard, method, predict, options)
    with drafting(Path(output), options, create=True) as draft:
        with draft.timed("reading"):
            work = match_proteins(draft, proteins, method, hsps=hsps, predict=predict)
            _say_what_was_there(draft, work)
        summary = carry_out(draft, work)
    return concluded(summary)


def predict(
    database: FilePath, known: Pairs | None = None, **keywords: Unpack[PredictOptions]
) -> Summary:
    """Ranks all pairs. `known` and `aliases`, if given, replace the stored ones.

    A setting that is not given has its default, whatever the last predictions were made with.
    """
    options = Options.of(keywords, PredictOptions)
    ranking = Ranking.of(options)
    with drafting(Path(database), options) as draft:
        with draft.timed("reading"):
            if options.aliases is not None:
                inputs.replace_aliases(draft, options)
            if known is not None:
                inputs.replace_known(draft, known, options)
            else:
                inputs.refuse_idle_filters(options)
                draft.require_known()
        summary = carry_out(draft, Work(ranking=ranking))
    return concluded(summary)


def _say_what_was_there(draft: Draft, work: Work) -> None:
    found = work.changes
    by_verb = {"added": found.added, "changed": found.replaced, "removed": found.removed}
    done = [f"{len(names):,} {verb} ({names})" for verb, names in by_verb.items() if names]
    if done and not draft.is_new:
        draft.notes.append(
            f"{draft.path} held other proteins. It was brought in line with the input, "
            f"as by `update`: {'; '.join(done)}."
        )
    if work.hsp_file is None and any(shard.imported_from for shard in draft.shards):
        draft.notes.append(
            f"{draft.path} keeps the HSPs that were imported into it. "
            "To search for them instead, choose a new database."
        )


def match_proteins(
    draft: Draft,
    proteins: Proteins,
    method: Method,
    *,
    hsps: FilePath | None = None,
    predict: bool = True,
) -> Work:
    """Makes the draft hold just these proteins."""
    store = draft.store
    given, accounts = inputs.load_proteins(proteins, method.k, draft.options.strict)
    found = inputs.changes_to_match(store, given, method, may_start_anew=predict)
    if hsps is not None:
        found = replace(found, anew=True)
    elif not draft.is_new and not changes.has_method(store, method):
        draft.notes.append(f"{draft.path} was made with other settings, so it is indexed anew.")
    if found.moved:
        draft.notes.append(
            "Sets are named after their FASTA files, so the set changes for "
            f"{counted(len(found.moved), 'protein')}: {found.moved}."
        )
    store.settings["method"] = method.as_json()
    store.accounts.clear("proteins")
    inputs.keep_accounts(draft, accounts)
    return Work(found, changes.apply(store, found, given), hsps, predict=predict)
