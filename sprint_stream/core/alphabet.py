"""Residues as small numbers."""

# Similar letters stand side by side, so neighbouring buckets have nearly the same hits.
LETTERS = "CWYFMLIVPGASTNDEQHKRXBZ"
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
