"""Residues as small numbers."""

from itertools import product

# Similar letters stand side by side, so neighbouring buckets have nearly the same hits.
_FAMILIES = ("CWYF", "MLIV", "PGAST", "NDEQ", "HKR")
STANDARD_LETTERS = "".join(_FAMILIES)
LETTERS = STANDARD_LETTERS + "XBZ"
# Stands between proteins. No window or seed that covers it counts.
SEPARATOR = len(LETTERS)

_SCORED_AS = {"U": "C", "O": "K", "J": "X"}
_CODES = bytes(LETTERS.find(_SCORED_AS.get(chr(byte), chr(byte))) % 256 for byte in range(256))


def encode(sequence: str) -> bytes:
    """The codes of a sequence of the capitals A to Z."""
    codes = sequence.encode("ascii").translate(_CODES)
    if 255 in codes:
        raise ValueError("only the capitals A to Z can be encoded")
    return codes


def _order_of_endings() -> list[tuple[int, int]]:
    """All pairs of codes, along a path that snakes through one pair of families after another."""
    families = [encode(family) for family in _FAMILIES]
    path = []
    for row, firsts in enumerate(families):
        direction = -1 if row % 2 else 1
        for lasts in families[::direction]:
            for step, last in enumerate(lasts[::direction]):
                path += [(first, last) for first in firsts[:: -1 if step % 2 else 1]]
    codes = range(len(LETTERS))
    rare = set(product(codes, codes)).difference(path)
    return path + sorted(rare)


# Buckets are sorted by their last two letters in this order. Against the plain order, a chunk
# meets a sixth fewer records, in a third fewer ranges.
ENDING_ORDER = _order_of_endings()
