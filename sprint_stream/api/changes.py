"""How given proteins differ from the stored ones, and what that means for the index."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from operator import attrgetter

from sprint_stream.core.method import Method
from sprint_stream.core.protein import Protein
from sprint_stream.indexing import Shard
from sprint_stream.store.store import Store

_NAMES_SHOWN = 5


class Names:
    """Proteins' names, packed into one string.

    As strings of their own they would lie scattered among the rest of the input, and keep Python
    from giving that memory back: 100 MB for 200,000 proteins.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._text = "".join(f"{name}\n" for name in names)

    def __iter__(self) -> Iterator[str]:
        return iter(self._text.split("\n")[:-1])

    def __len__(self) -> int:
        return self._text.count("\n")

    def __str__(self) -> str:
        """The first few, for a message."""
        shown, more = ", ".join(islice(self, _NAMES_SHOWN)), len(self) - _NAMES_SHOWN
        return f"{shown} and {more:,} more" if more > 0 else shown


@dataclass(frozen=True)
class Changes:
    """Names in their order. If `anew`, every protein gets a new slot and is searched again."""

    added: Names = field(default_factory=Names)
    replaced: Names = field(default_factory=Names)
    removed: Names = field(default_factory=Names)
    annotated: Names = field(default_factory=Names)
    unchanged: int = 0
    # Those that stay, changed or not, but in another set.
    moved: Names = field(default_factory=Names)
    anew: bool = False

    def arriving(self, given: Sequence[Protein]) -> list[Protein]:
        """Those that need a slot. Sorted, so that shards do not show the input's order."""
        names = {*self.added, *self.replaced}
        arriving = (protein for protein in given if self.anew or protein.name in names)
        return sorted(arriving, key=attrgetter("name"))


def compare(stored: Iterable[Protein], given: Sequence[Protein]) -> Changes:
    """The changes that turn `stored`, which is in name order, into `given`."""
    waiting = {protein.name: protein for protein in given}
    replaced, removed, annotated, moved, unchanged = [], [], [], [], 0
    for old in stored:
        new = waiting.pop(old.name, None)
        if new is None:
            removed.append(old.name)
            continue
        if new.set != old.set:
            moved.append(old.name)
            new = replace(new, set=old.set)
        if new.sequence != old.sequence:
            replaced.append(old.name)
        elif new != old:
            annotated.append(old.name)
        else:
            unchanged += 1
    added = Names(sorted(waiting))
    return Changes(
        added, Names(replaced), Names(removed), Names(annotated), unchanged, Names(moved)
    )


def has_method(store: Store, method: Method) -> bool:
    stored = store.settings["method"]
    return stored is not None and Method.from_json(stored) == method


def is_quicker_anew(store: Store, changes: Changes, given: Sequence[Protein]) -> bool:
    """Whether so many slots would be retired that searching against them costs more than all."""
    if any(Shard(*row).imported_from for row in store.shards.read()):
        return False
    new = sum(len(protein.sequence) for protein in changes.arriving(given))
    kept = sum(len(protein.sequence) for protein in given) - new
    retired = store.proteins.slot_residues() - kept
    return kept * kept < 2 * new * retired


def apply(store: Store, changes: Changes, given: Sequence[Protein]) -> int:
    """Changes the stored proteins, and returns the first slot that has not been searched."""
    if changes.anew:
        store.proteins.clear()
        store.shards.clear()
        store.predictions.replace(())
        store.settings["predictions"] = None
    else:
        store.proteins.retire([*changes.removed, *changes.replaced])
        annotated = {*changes.annotated, *changes.moved}
        store.proteins.annotate(protein for protein in given if protein.name in annotated)
    first_slot = store.proteins.next_slot()
    store.proteins.add(changes.arriving(given))
    return first_slot
