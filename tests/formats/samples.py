"""Made-up rows in the layouts of the public databases, and helpers to look at what was read."""

import io
import zipfile

import openpyxl

from sprint_stream.core.protein import Protein
from sprint_stream.formats.headers import parse_header
from sprint_stream.formats.names import NameIndex

SEQUENCE = "MKVLAAGIVGLLLAQWERTYHDSFPN"


def index_of(*names, aliases=()):
    return NameIndex([Protein(name, "") for name in names], aliases)


def index_of_headers(*headers, aliases=()):
    return NameIndex([parse_header(header, "", "") for header in headers], aliases)


def pairs_in(table):
    """The first names of each pair: in order, or sorted if they are known pairs."""
    pairs = [
        (table.mentions[a][0], table.mentions[b][0]) for a, b in zip(table.a, table.b, strict=True)
    ]
    return sorted(tuple(sorted(p)) for p in pairs) if table.account.kind == "known" else pairs


def counts(tallies):
    return {tally.reason: tally.count for tally in tallies}


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(zipfile.ZipInfo(name), content)
    return archive.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _row(width, cells):
    """`cells` maps column numbers, which count from 1, to their text."""
    return "\t".join(cells.get(column, "-") for column in range(1, width + 1)) + "\n"


def biogrid_row(a, b, system="Two-hybrid", kind="physical", paper="1", taxon="1111", width=37):
    """Each side is an accession and a symbol."""
    cells = {1: "77", 8: a[1], 9: b[1], 12: system, 13: kind, 15: f"PUBMED:{paper}"}
    return _row(width, {**cells, 16: "1111", 17: taxon, 24: a[0], 27: b[0]})


def mitab_row(a, b, width=42, **columns):
    """Other columns are given as c12="..."."""
    cells = {
        1: a,
        2: b,
        7: 'psi-mi:"MI:0018"(two hybrid)',
        9: "pubmed:1",
        10: "taxid:1111(bug)",
        11: "taxid:1111(bug)",
        12: 'psi-mi:"MI:0915"(physical association)',
        21: 'psi-mi:"MI:0326"(protein)',
        22: 'psi-mi:"MI:0326"(protein)',
        36: "false",
    }
    return _row(width, cells | {int(key[1:]): text for key, text in columns.items()})
