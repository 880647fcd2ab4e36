"""What people and programs call the columns of a table of pairs."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from sprint_stream.formats.cells import column_key

OWN_COLUMNS = (("protein_a", "protein_b"), ("protein", "partner"))
LABEL_COLUMNS = ("label", "labels", "interacts", "interacting", "isinteraction", "ytrue", "truth")
# These have other meanings too, so they are labels only if they hold nothing else.
POSSIBLE_LABEL_COLUMNS = ("interaction", "interact", "binds", "positive", "class", "target", "y")
CONFIDENCE_COLUMNS = ("combinedscore", "confidence", "score", "miscore", "weight", "probability")
GROUP_COLUMNS = ("class", "fold", "part")
ROW_NUMBER_COLUMNS = ("", "unnamed0", "index", "x", "no", "nr", "n", "row", "1", "rank")
# What pandas, R and people call two columns when they do not think about it.
BARE_HEADERS = {("0", "1"), ("v1", "v2"), ("x1", "x2"), ("a", "b"), ("x", "y"), ("p1", "p2")}

_MAX_COLUMNS = 100
_ROLES = {
    frozenset(roles.split("/"))
    for roles in (
        "bait/prey", "bait/hit", "source/target", "from/to", "query/hit", "query/target",
        "query/subject", "host/pathogen", "host/virus", "ligand/receptor", "first/second",
        "left/right", "src/dst", "old/new",
    )
}  # fmt: skip
_HEADER_WORD = re.compile(
    r"(prot(ein)?|gene|interact(or|ant)|node|partner|uniprot(kb)?|acc(ession)?|id(entifier)?|name"
    r"|symbol|orf|ensembl|seq|item|entry|col(umn)?|var|field|alias|synonym|bait|prey|source|target)s?"
)
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_SIDE = re.compile(r"a|b|1|2|x|y|one|two")


def is_header_cell(cell: str) -> bool:
    words = _words(cell)
    if any(word.isdigit() and word not in ("1", "2") for word in words):
        return False
    key = column_key(cell)
    return any(
        map(_HEADER_WORD.fullmatch, (*words, key, key[:-1] if _SIDE.match(key[-1:]) else ""))
    )


def named_sides(header: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Each two columns whose names say that they are the two sides, the likeliest first."""
    keys = [column_key(cell) for cell in header[:_MAX_COLUMNS]]
    words = [_words(cell) for cell in header[:_MAX_COLUMNS]]
    for own in OWN_COLUMNS:
        first, second = map(column_key, own)
        if first in keys and second in keys:
            a, b = sorted((keys.index(first), keys.index(second)))
            yield a, b
    for a, b in combinations(range(len(keys)), 2):
        are_twins = _difference(keys[a], keys[b]) in ({"a", "b"}, {"1", "2"}, {"x", "y"})
        if _difference(words[a], words[b]) in _ROLES or (are_twins and is_header_cell(header[a])):
            yield a, b


def _words(cell: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(cell)]


def _difference(first: Sequence[str], second: Sequence[str]) -> frozenset[str]:
    """The two letters or words that differ, if they are all that differs."""
    if len(first) != len(second):
        return frozenset()
    differences = [(x, y) for x, y in zip(first, second, strict=True) if x != y]
    return frozenset(differences[0] if len(differences) == 1 else ())
