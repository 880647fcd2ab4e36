"""What a read kept, and what it left out and why."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any, Literal, Self

Kind = Literal["proteins", "known", "score", "labelled", "aliases"]

EXAMPLES = 3
_UNITS = {"proteins": ("record", "protein"), "aliases": ("row", "name")}


@dataclass(frozen=True)
class Tally:
    """How many rows or records one reason applies to, and the first few of them."""

    reason: str
    count: int
    examples: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.reason} ({'; '.join(self.examples)})" if self.examples else self.reason


@dataclass(frozen=True)
class Account:
    """The outcome of reading one source. `read` is `kept` plus the counts in `left_out`.

    `notes` count what was changed or passed over without loss. `unmatched` counts the names that
    fit no protein or several, and `unmatched_names` holds the commonest of them.
    """

    source: str
    kind: Kind
    format: str
    read: int
    kept: int
    left_out: tuple[Tally, ...] = ()
    notes: tuple[Tally, ...] = ()
    warnings: tuple[str, ...] = ()
    unmatched: int = 0
    unmatched_names: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        """The account as plain text: a headline, then indented details."""
        read, kept = _UNITS.get(self.kind, ("row", "pair"))
        return [
            f"{self.source} ({self.format}): "
            f"{counted(self.read, read)} read, {counted(self.kept, kept)} kept",
            *(f"  {tally.count:,} left out: {tally}" for tally in self.left_out),
            *(f"  {tally.count:,} noted: {tally}" for tally in self.notes),
            *(f"  Warning: {warning}" for warning in self.warnings),
        ]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        fields = dict(data)
        for key in ("left_out", "notes"):
            fields[key] = tuple(
                Tally(tally["reason"], tally["count"], tuple(tally["examples"]))
                for tally in data[key]
            )
        for key in ("warnings", "unmatched_names"):
            fields[key] = tuple(data[key])
        return cls(**fields)


class Tallies:
    """Counts by reason while a source is read."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._examples: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, reason: str, example: str) -> None:
        self.add_many(reason, 1, (example,))

    def add_many(self, reason: str, count: int, examples: Iterable[str]) -> None:
        """Takes only as many `examples` as it still needs, so they may be made lazily."""
        if count:
            self._counts[reason] += count
            kept = self._examples[reason]
            kept.extend(map(shown, islice(examples, EXAMPLES - len(kept))))

    def total(self) -> int:
        return self._counts.total()

    def frozen(self) -> tuple[Tally, ...]:
        return tuple(
            Tally(reason, count, tuple(self._examples[reason]))
            for reason, count in self._counts.items()
        )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(text: str, limit: int = 80) -> str:
    """A user's text made fit for one line of a message: short, and with no control characters."""
    if len(text) > limit:
        text = text[: limit - 3] + "..."
    text = text.replace("\t", " ")
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
