"""Reads the input of a run and estimates its cost, without computing or writing anything."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from sprint_stream import indexing
from sprint_stream.api import costs
from sprint_stream.api.aliases import load_aliases
from sprint_stream.api.budget import Holdings
from sprint_stream.api.inputs import (
    Pairs,
    Proteins,
    load_known,
    load_proteins,
    refuse_idle_filters,
)
from sprint_stream.api.options import Options, RunOptions
from sprint_stream.api.results import Check
from sprint_stream.api.settings import Ranking, method_of
from sprint_stream.core.protein import Protein
from sprint_stream.formats.account import Account
from sprint_stream.formats.names import NameIndex
from sprint_stream.sampling import distinct_pairs


def check(proteins: Proteins, known: Pairs | None = None, **keywords: Unpack[RunOptions]) -> Check:
    """Raises what `run` would raise about this input, and estimates time, memory and disk."""
    options = Options.of(keywords, RunOptions)
    method, ranking = method_of(options), Ranking.of(options)
    given, accounts = load_proteins(proteins, method.k, options.strict)
    given.sort(key=attrgetter("name"))
    ranking.check_sets(sorted({protein.set for protein in given}))
    if known is None:
        refuse_idle_filters(options)
    pairs = np.empty((0, 2), np.int64) if known is None else _match(given, known, options, accounts)
    if known is not None and ranking.ranker == "learned":
        from sprint_stream.api.learned import check_learnable

        check_learnable(pairs, ranking.prevalence)

    residues = sum(len(protein.sequence) for protein in given)
    held = Holdings(len(given), residues, len(pairs), writes=True, creates=True)
    search = indexing.estimate_search(method, 0, residues, options.thread_count(), options.search)
    selection = ranking.selection(lambda name: np.array([x.set == name for x in given]))
    cost = costs.cost_of_input(held).then(costs.cost_of_search(search))
    hsps = costs.expected_hsps(search)
    cost = cost.then(costs.cost_of_ranking(held, hsps, ranking, selection, options))
    least = max(cost.least_memory, costs.least_for_any_command(method, held))
    held.require(options, least)
    return Check(
        len(given),
        residues,
        len(pairs),
        search.search,
        cost.seconds,
        held.least_budget(options, least),
        cost.database_bytes,
        cost.index_bytes,
        cost.scratch_bytes,
        tuple(accounts),
    )


def _match(
    proteins: Sequence[Protein], known: Pairs, options: Options, accounts: list[Account]
) -> NDArray[np.int64]:
    links, of_aliases = load_aliases(options)
    accounts += of_aliases
    parts = []
    for _, matched in load_known(known, NameIndex(proteins, links), options):
        accounts.append(matched.account)
        parts.append(np.column_stack([matched.a, matched.b]))
    return distinct_pairs(np.concatenate(parts))
