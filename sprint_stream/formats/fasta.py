"""The records of a FASTA file."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits
from sprint_stream.formats.account import EXAMPLES, shown
from sprint_stream.formats.faults import Faults
from sprint_stream.formats.sequences import BadSequenceError, clean_sequence, too_long
from sprint_stream.formats.text import Text

# A spreadsheet puts quotes round a header that holds a comma.
_HEADER_STARTS = (">", '">')
_ANY_HEADER = re.compile(r'^[^\S\n]*"?>', re.MULTILINE)
_COMMENT_STARTS = (";", "#")
_OTHER_FORMATS = {
    "FASTQ": re.compile(r"@.*\n[A-Za-z]+\n\+"),
    "a GenBank record": re.compile(r"LOCUS {2,}"),
    "a UniProt or EMBL text record": re.compile(r"ID {3}\S"),
}
_BARE_SEQUENCE = re.compile(r"[A-Za-z*\n]+\Z")
_SEQUENCE_COLUMN = re.compile(r"[\t,; ][A-Z]{30}")
_TWO_COLUMNS = re.compile(r"\S[\t,; ]+\S")
# Room for the spaces, numbers and gaps of a sequence that is itself within the limit.
_MAX_TYPED_LENGTH = 4 * limits.SEQUENCE_LENGTH


class Entry(NamedTuple):
    """A header, and the lines of its sequence as typed, with their numbers."""

    line: int
    header: str
    numbers: list[int]
    lines: list[str]


class Record(NamedTuple):
    """`header` is as typed, without its ">". `changes` says how `sequence` was cleaned."""

    line: int
    header: str
    sequence: str
    changes: Sequence[str] = ()


def starts_with_header(text: Text) -> bool:
    """Whether a file of unknown kind is FASTA."""
    lines = filter(None, map(str.strip, text.head.split("\n")))
    first = next((line for line in lines if not line.startswith(_COMMENT_STARTS)), "")
    return first.startswith(_HEADER_STARTS)


def read_records(text: Text, faults: Faults | None = None) -> Iterator[Record]:
    """The sound records, in order and with repeats. The others are reported to `faults`."""
    faults = faults or Faults()
    _refuse_other_formats(text)
    for entry in _entries(text, faults):
        if record := checked_record(entry, text.at, faults):
            yield record


def checked_record(entry: Entry, at: Callable[[int], str], faults: Faults) -> Record | None:
    """The record of an entry, unless it has faults. `at` names the place of a line."""
    name = next(iter(entry.header.split(maxsplit=1)), "")
    label = shown(name) or "this record"
    problems = [(entry.line, problem)] if (problem := _name_problem(name)) else []
    try:
        sequence, changes = clean_sequence(entry.lines)
    except BadSequenceError as error:
        # A few lines of each record, so that one wrong record does not hide all the others.
        problems += [
            (entry.numbers[index], f"the sequence of {label} {problem}")
            for index, problem in error.problems[:EXAMPLES]
        ]
    else:
        if name and not sequence:
            problems.append((entry.line, f"{label} has no sequence. Add it, or remove the name."))
        elif len(sequence) > limits.SEQUENCE_LENGTH:
            problems.append((entry.line, f"the sequence of {label} {too_long(sequence)}"))
        if not problems:
            return Record(entry.line, entry.header, sequence, changes)
    for line, problem in problems:
        faults.add(f"{at(line)}: {problem}")
    return None


def _name_problem(name: str) -> str | None:
    if not name:
        return "the header has no name. Give the protein one."
    if len(name) > limits.NAME_LENGTH:
        return (
            f"the name is longer than the limit of {limits.NAME_LENGTH:,} characters. Shorten it."
        )
    if not name.isprintable():
        return f"the name {shown(name)} holds a control character. Remove it."
    return None


def _entries(text: Text, faults: Faults) -> Iterator[Entry]:
    entry, length, has_stray_text = None, 0, False
    for line, typed in text.lines():
        content = typed.strip()
        if content.startswith(_HEADER_STARTS):
            if entry:
                yield entry
            if content[0] == '"':
                content = content[1:].removesuffix('"').replace('""', '"')
            entry, length = Entry(line, content[1:].strip(), [], []), 0
        elif not content or content.startswith(_COMMENT_STARTS):
            continue
        elif entry:
            entry.numbers.append(line)
            entry.lines.append(content)
            length += len(content)
            if length > _MAX_TYPED_LENGTH:
                raise InputError(
                    f"{text.at(entry.line)}: the sequence {too_long(''.join(entry.lines))}"
                )
        elif not has_stray_text:
            has_stray_text = True
            faults.add(
                f"{text.at(line)}: there is text before the first header ({shown(content, 40)}). "
                "Remove it or, if it is a header, put > before it."
            )
    if entry:
        yield entry


def _refuse_other_formats(text: Text) -> None:
    text.refuse_empty("protein sequences in FASTA format")
    start = text.head.lstrip()
    for name, shape in _OTHER_FORMATS.items():
        if shape.match(start):
            raise InputError(f"{text.name} is {name}, not FASTA. Give the proteins as FASTA.")
    if _ANY_HEADER.search(start):
        return
    if _BARE_SEQUENCE.match(start):
        advice = "Put a line such as >name above each sequence."
    elif _SEQUENCE_COLUMN.search(start):
        advice = "It looks like a table of sequences. Write each as a line >name and its sequence."
    elif _TWO_COLUMNS.search(start):
        advice = (
            "If it is a list of interactions, the arguments may be swapped: "
            "the proteins come first, then one file of pairs, and any others after --known."
        )
    else:
        advice = "Give a file of protein sequences."
    raise InputError(
        f"{text.name} is not FASTA: it has no header, a line that starts with >. {advice}"
    )
