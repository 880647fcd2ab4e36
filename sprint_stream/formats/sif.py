"""Cytoscape's SIF: a name, a relation, and the names that it relates to."""

import re
from collections.abc import Container

from sprint_stream.formats.cells import Table, column_key, is_number
from sprint_stream.formats.collector import (
    INCOMPLETE,
    NOT_PHYSICAL,
    NOT_PROTEINS,
    Collector,
    Evidence,
)
from sprint_stream.formats.layout import HEADER, is_comment, loose_cells

LONE_NODE = "the name stands alone, as a node without partners"
UNKNOWN_RELATION = "the relation is not a usual one, and was taken as physical"

# Cytoscape's own relations, and those of Pathway Commons.
_RELATIONS = {
    re.compile(r"pp|ppi|physical|binds?|binding|interacts?(with)?|incomplexwith"): None,
    re.compile(r"pd|pr|rc|cr|pm|mp|proteindna|chemical.+|.+chemical|reactswith"): NOT_PROTEINS,
    re.compile(r"gl|gi|genetic.*|controls.+|catalysis.+|neighborof|coexpr.+"): NOT_PHYSICAL,
}
_RELATION_COLUMNS = ("interaction", "interactiontype", "relation", "relationship", "type")


def is_sif(table: Table, names: Container[str]) -> bool:
    """Whether the second cell is a relation: a usual one, or no protein where the third is one."""
    rows = [row.cells for row in table.sample if len(row.cells) > 2 and not row.is_comment]
    edges = sum(
        cells[1] not in names
        and not is_number(cells[1])
        and (
            (_is_usual(cells[1]) and bool(cells[2]))
            or (cells[1].islower() and cells[0] in names and cells[2] in names)
        )
        for cells in rows
    )
    pairs = sum(len(row.cells) == 2 and not row.is_comment for row in table.sample)
    return edges > 0 and 2 * edges >= len(rows) + pairs


def read_sif(table: Table, collector: Collector, names: Container[str]) -> None:
    # A table of edges has a header, and more columns where SIF has more names.
    end = None
    for row in table.rows():
        if is_comment(row, names):
            continue
        if len(row.cells) > 2 and column_key(row.cells[1]) in _RELATION_COLUMNS:
            collector.notes.add(HEADER, str(row))
            end = 3
            continue
        cells = [cell for cell in row.cells[:end] if cell]
        first, *rest = (loose_cells(cells) or cells) if len(cells) == 1 else cells
        if not rest:
            collector.notes.add(LONE_NODE, str(row))
            continue
        relation, *others = rest
        key = column_key(relation)
        objection = next((why for kind, why in _RELATIONS.items() if kind.fullmatch(key)), None)
        if others and not _is_usual(relation):
            collector.notes.add(UNKNOWN_RELATION, str(row))
        if not others:
            collector.left_out.add(INCOMPLETE, str(row))
        for other in others:
            collector.offer(Evidence(row.line, (first,), (other,), objection, systems=(relation,)))


def _is_usual(relation: str) -> bool:
    return any(kind.fullmatch(column_key(relation)) for kind in _RELATIONS)
