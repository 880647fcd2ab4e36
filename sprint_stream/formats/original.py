"""Proteins and pairs as the original reads them: names are exact, and nothing is guessed."""

from array import array
from collections.abc import Callable, Container, Mapping

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import Tallies, counted, shown
from sprint_stream.formats.fasta import read_records
from sprint_stream.formats.text import FilePath, Text, open_text

Warn = Callable[[str], None]

# The original has one row of scores for all the rare letters.
_RARE_AS_B = str.maketrans("ZXUOJ", "BBBBB")


def read_sequences(
    path: FilePath, k: int, warn: Warn, taken: Container[str] = ()
) -> dict[str, str]:
    """Sequences by the first word of their headers, in order. No name may be among `taken`."""
    sequences: dict[str, str] = {}
    noted = Tallies()
    with open_text(path) as text:
        for record in read_records(text):
            name = record.header.split()[0]
            if name in sequences or name in taken:
                other = "an earlier protein" if name in sequences else "a protein of -p"
                raise InputError(
                    f"{text.at(record.line)}: {shown(name)} is also the name of {other}. "
                    "Remove or rename one of them."
                )
            sequences[name] = record.sequence.translate(_RARE_AS_B)
            for change in record.changes:
                noted.add(change, name)
            if len(record.sequence) < k:
                noted.add(f"shorter than {k} residues, so without HSPs", name)
    _report(text, noted, "protein", warn)
    return sequences


def read_pair_list(
    path: FilePath, numbers: Mapping[str, int], warn: Warn, *, known: bool = False
) -> NDArray[np.int32]:
    """The pairs whose names are among `numbers`, in order and with repeats."""
    pairs, noted = array("i"), Tallies()
    skipped = "skipped for a name that is not among the proteins"
    if not known:
        skipped += "; the output has no line for these, so its lines do not match this file's"
    with open_text(path) as text:
        for line, content in text.lines():
            words = content.split()
            if len(words) == 1:
                raise InputError(
                    f"{text.at(line)}: {shown(content)!r} is not a pair. "
                    "Give two names on each line, with a space between them."
                )
            if known and words[2:] in (["0"], ["0.0"]):
                raise InputError(
                    f"{text.at(line)}: this pair is labelled 0, but -tr takes interactions only. "
                    "Remove such lines."
                )
            if unknown := [name for name in words[:2] if name not in numbers]:
                noted.add(skipped, f"line {line}: {unknown[0]}")
                continue
            pairs.extend(numbers[name] for name in words[:2])
            if len(words) > 2:
                noted.add("with more than two columns, of which two were read", f"line {line}")
    _report(text, noted, "pair", warn)
    if known and not pairs:
        warn(f"{text.name} has no pair of these proteins, so every score is 0.")
    return np.array(pairs, np.int32).reshape(-1, 2)


def _report(text: Text, noted: Tallies, noun: str, warn: Warn) -> None:
    for warning in text.warnings:
        warn(f"{text.name}: {warning}")
    for tally in noted.frozen():
        warn(f"{text.name}: {counted(tally.count, noun)}: {tally}")
