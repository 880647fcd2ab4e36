"""Writes and reads the original's files, plainly."""

from collections import Counter
from pathlib import Path

from sprint_stream.core.method import Method
from sprint_stream.formats.matrix import read_matrix
from tests import reference
from tests.families import family

RARE_AS_B = str.maketrans("ZXUOJ", "BBBBB")


def proteins(seed, count=8):
    """A family whose names are not in alphabetical order."""
    return {f"p{(7 * i + 3) % 11}": sequence for i, sequence in enumerate(family(seed, count))}


def method(matrix="PAM120", **settings):
    return Method(read_matrix(matrix), **settings)


def write_fasta(path, sequences):
    Path(path).write_text("".join(f">{name}\n{text}\n" for name, text in sequences.items()))


def write_pairs(path, pairs):
    Path(path).write_text("".join(f"{a} {b}\n" for a, b in pairs))


def read_hsp_file(path):
    """Each `(name, name, start, start, length)`, with the lesser name first, and how often."""
    lines = Counter()
    for line in Path(path).read_text().splitlines():
        if line.startswith(">"):
            _, a, _, b = line.split(" ")
        else:
            i, j, length = map(int, line.split(" "))
            lines[(a, b, i, j, length) if a <= b else (b, a, j, i, length)] += 1
    return lines


def expected_lines(sequences, settings):
    """What `read_hsp_file` should give, by the reference method."""
    names = sorted(sequences)
    lines = Counter(
        (x, x, 0, 0, len(sequences[x])) for x in names if len(sequences[x]) >= settings.k
    )
    for p, q, i, j, length in reference.find_hsps(settings, [sequences[x] for x in names]):
        lines[names[p], names[q], i, j, length] += 1
        if p == q:
            lines[names[p], names[q], j, i, length] += 1
    return lines


def as_the_original(sequences):
    return {name: sequence.translate(RARE_AS_B) for name, sequence in sequences.items()}


def listing():
    return sorted(path.name for path in Path().iterdir())


def rows(path):
    return [line.split(" ") for line in Path(path).read_text().splitlines()]


def assert_same_scores(ours, theirs, column):
    """Line for line, to the printed digits or one unit in the last."""
    ours, theirs = rows(ours), rows(theirs)
    assert len(ours) == len(theirs) > 0
    for mine, other in zip(ours, theirs, strict=True):
        x, y = mine.pop(column), other.pop(column)
        assert mine == other
        unit = 10.0 ** (int(f"{float(y):e}".split("e")[1]) - 5)
        assert x == y or (float(y) != 0 and abs(float(x) - float(y)) < 1.5 * unit), (mine, x, y)
