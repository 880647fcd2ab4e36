"""Sequences as people paste them, made into the capitals A to Z."""

import re
from collections.abc import Sequence

from sprint_stream.formats import limits
from sprint_stream.formats.account import shown

FINAL_STOP = "the stop sign at the end of the sequence was dropped"
INNER_STOP = "* or . inside the sequence was read as X"
GAPS = "the gaps (-) in the sequence were dropped"

# A number inside a short word is more likely part of a header that has lost its ">".
_POSITION = re.compile(r"(?<!\S)\d+|(?<=[A-Za-z]{10})\d+(?!\S)")
_NOT_A_RESIDUE = re.compile(r"[^A-Za-z*.\-\s]")
_STOPS_AS_X = str.maketrans("*.", "XX")
# Shorter stretches of A, C, G and T occur as real peptides.
_LEAST_NUCLEOTIDES = 12


class BadSequenceError(Exception):
    """Says what is wrong, and in which of the lines that were given."""

    def __init__(self, problems: Sequence[tuple[int, str]]) -> None:
        super().__init__(problems)
        self.problems = problems


def clean_sequence(lines: Sequence[str]) -> tuple[str, list[str]]:
    """The sequence that these lines spell, and what had to be changed to get it."""
    sequence, changes = "".join(lines), list[str]()
    if not (sequence.isascii() and sequence.isalpha()):
        sequence, changes = _without_marks(lines)
    return sequence.upper(), changes


def _without_marks(lines: Sequence[str]) -> tuple[str, list[str]]:
    if _NOT_A_RESIDUE.search("".join(lines)):
        lines = [_POSITION.sub("", line) for line in lines]
        found = [(at, _NOT_A_RESIDUE.search(line)) for at, line in enumerate(lines)]
        if problems := [(at, _bad_character(bad[0])) for at, bad in found if bad]:
            raise BadSequenceError(problems)
    typed = "".join("".join(lines).split())
    gapless = typed.replace("-", "")
    body = gapless.rstrip("*.")
    sequence = body.translate(_STOPS_AS_X)
    steps = ((GAPS, typed, gapless), (FINAL_STOP, gapless, body), (INNER_STOP, body, sequence))
    return sequence, [change for change, before, after in steps if before != after]


def _bad_character(character: str) -> str:
    if character == ">":
        remedy = "Start each header on a line of its own."
    elif character.isdigit() or character in "|_":
        remedy = "Remove it or, if this is a header, put > before it."
    else:
        remedy = "Remove it, or write X for an unknown residue."
    return f"holds '{shown(character)}', which is not an amino acid. {remedy}"


def looks_like_nucleotides(sequence: str) -> bool:
    """All four bases and next to nothing else, so that a run of A or a repeat of GA is protein."""
    start = sequence[:1000]
    if len(start) < _LEAST_NUCLEOTIDES:
        return False
    bases = [start.count("A"), start.count("C"), start.count("G"), sum(map(start.count, "TU"))]
    return min(bases) >= 0.02 * len(start) and sum(bases) + start.count("N") >= 0.95 * len(start)


def too_long(sequence_start: str) -> str:
    """What to say of a sequence that is past the limit."""
    if looks_like_nucleotides(sequence_start.upper()):
        return "is DNA or RNA. Give the amino-acid sequences of the proteins."
    return (
        f"is longer than the limit of {limits.SEQUENCE_LENGTH:,} residues. "
        "Check that no headers are missing."
    )
