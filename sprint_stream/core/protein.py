"""A protein as users describe it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Protein:
    """`sequence` holds the capitals A to Z. `aliases` are its other names, the gene among them."""

    name: str
    sequence: str
    gene: str | None = None
    description: str = ""
    set: str = ""
    aliases: tuple[str, ...] = ()
