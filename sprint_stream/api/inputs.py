"""Reads a verb's input, and puts it in the draft with the account of each file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sprint_stream.api import changes
from sprint_stream.api.aliases import load_aliases
from sprint_stream.api.changes import Changes
from sprint_stream.api.draft import Draft
from sprint_stream.api.options import Options
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.core.protein import Protein
from sprint_stream.formats.account import Account
from sprint_stream.formats.filters import Filters
from sprint_stream.formats.matching import MatchedPairs, match_pairs, refuse_losses
from sprint_stream.formats.names import Mention, NameIndex
from sprint_stream.formats.pairs import PairSource, PairTable, pair_sources, read_pairs
from sprint_stream.formats.proteins import ProteinSource, read_proteins
from sprint_stream.store.store import Store

Proteins = ProteinSource | Sequence[ProteinSource]
Pairs = PairSource | Sequence[PairSource]


def load_proteins(proteins: Proteins, k: int, strict: bool) -> tuple[list[Protein], list[Account]]:
    given, accounts = read_proteins(proteins, k=k, all_faults=True)
    if strict:
        for account in accounts:
            refuse_losses(account)
    return given, accounts


def load_known(
    known: Pairs, names: NameIndex, options: Options
) -> Iterator[tuple[PairTable, MatchedPairs]]:
    """Reads one source at a time."""
    sources = pair_sources(known)
    if not sources:
        raise InputError("No known pairs were given. The method needs some to start from.")
    filters = Filters(options.min_confidence, options.systems, options.min_publications)
    for source in sources:
        table = read_pairs(
            source, format=options.known_format, filters=filters, names=names, all_faults=True
        )
        strict, lenient = options.strict, options.allow_unmatched
        yield table, match_pairs(table, names, strict=strict, allow_unmatched=lenient)


def changes_to_match(
    store: Store, given: Sequence[Protein], method: Method, may_start_anew: bool
) -> Changes:
    """What makes the database hold just these proteins, indexed by this method."""
    found = changes.compare(store.proteins.read(), given)
    if not changes.has_method(store, method):
        return replace(found, anew=True)
    return replace(found, anew=may_start_anew and changes.is_quicker_anew(store, found, given))


def keep_accounts(draft: Draft, accounts: Iterable[Account]) -> None:
    stored = draft.store.accounts.read()
    for account in accounts:
        draft.accounts.append(account)
        if not any(Account.from_json(other) == account for other in stored):
            draft.store.accounts.add(account.as_json())


def add_aliases(draft: Draft, options: Options) -> None:
    links, accounts = load_aliases(options)
    draft.store.aliases.add(links)
    keep_accounts(draft, accounts)


def replace_aliases(draft: Draft, options: Options) -> None:
    if draft.store.aliases.clear() and options.aliases is None:
        draft.notes.append("The stored aliases were dropped. To keep them, give --aliases again.")
    draft.store.accounts.clear("aliases")
    add_aliases(draft, options)


def add_known(draft: Draft, known: Pairs, options: Options) -> None:
    """Comes after any change to the proteins and aliases."""
    for table, matched in load_known(known, draft.name_index, options):
        draft.store.known.add(table.mentions, table.a, table.b)
        keep_accounts(draft, [matched.account])


def replace_known(draft: Draft, known: Pairs, options: Options) -> None:
    draft.store.known.clear()
    draft.store.accounts.clear("known")
    add_known(draft, known, options)


def match_known(draft: Draft) -> None:
    """Matches all stored known pairs to the proteins as they now are."""

    def slot_of(mention: Mention) -> int:
        number = draft.name_index.resolve(mention)
        return number if number < 0 else int(draft.slots[number])

    draft.store.known.resolve(slot_of)
    draft.forget("name_index")


def refuse_idle_filters(options: Options) -> None:
    """For a verb that was given no known pairs: the stored ones have lost their other columns."""
    if options.min_confidence is not None or options.systems or options.min_publications > 1:
        raise InputError(
            "--min-confidence, --system and --min-publications act while a file of known pairs "
            "is read. Give that file again."
        )
