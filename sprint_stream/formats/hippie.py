"""HIPPIE's table. Version 3 has a header, and an accession before each entry name."""

import re

from sprint_stream.formats.cells import as_number
from sprint_stream.formats.collector import Evidence, mention_of
from sprint_stream.formats.database import DatabaseFormat
from sprint_stream.formats.identifiers import UNIPROT

_ENTRY_NAME = re.compile(r"\w+_HUMAN\b")
_GENE_ID = re.compile(r"\d+(\.0)?")
_SUMMARY = re.compile(r"(experiments|pmids|sources):([^;]*)")


class Hippie(DatabaseFormat):
    """A row has the columns of two sides, each ending in a gene id; a confidence; and a summary."""

    title = "HIPPIE"

    def fits(self, cells: list[str]) -> bool:
        for side in (3, 2):
            if len(cells) < 2 * side + 1:
                continue
            first, second, rest = cells[:side], cells[side : 2 * side], cells[2 * side :]
            is_named = UNIPROT.match(first[0]) if side == 3 else _ENTRY_NAME.match(first[0])
            has_summary = len(rest) > 1 and _SUMMARY.match(rest[1]) and not first[0].isdigit()
            has_genes = _GENE_ID.fullmatch(first[-1]) and _GENE_ID.fullmatch(second[-1])
            if (
                first[0]
                and (is_named or has_summary)
                and has_genes
                and 0 <= as_number(rest[0]) <= 1
            ):
                self._side = side
                return True
        return False

    def evidence(self, line: int, cells: list[str]) -> Evidence:
        side = self._side
        if len(cells) < 2 * side + 1:
            return Evidence(line, (), ())
        names = [cell.removesuffix(".0").split(",") for cell in cells[: 2 * side]]
        a, b = mention_of(names[:side]), mention_of(names[side:])
        summary = dict(_SUMMARY.findall(";".join(cells[2 * side + 1 :])))
        systems, publications = (
            [item for item in summary.get(key, "").split(",") if item]
            for key in ("experiments", "pmids")
        )
        return Evidence(line, a, b, None, as_number(cells[2 * side]), systems, publications)
