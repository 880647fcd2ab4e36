"""Reads pairs in whichever format they come."""

import os
from collections.abc import Container, Iterable, Sequence
from typing import Any

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import shown
from sprint_stream.formats.biogrid import Biogrid
from sprint_stream.formats.cells import Table
from sprint_stream.formats.collector import Collector, PairTable, Use
from sprint_stream.formats.database import DatabaseFormat
from sprint_stream.formats.faults import Faults
from sprint_stream.formats.filters import PAIR_FORMATS, Filters
from sprint_stream.formats.hippie import Hippie
from sprint_stream.formats.layout import TITLE, find_layout
from sprint_stream.formats.mitab import Mitab
from sprint_stream.formats.pair_list import PairList, is_string
from sprint_stream.formats.pair_values import is_json, read_json, read_values
from sprint_stream.formats.sif import is_sif, read_sif
from sprint_stream.formats.sources import is_row_of_names, split_sources
from sprint_stream.formats.text import FilePath, Text, open_text

__all__ = ["PairSource", "PairTable", "Use", "pair_sources", "read_pairs"]

PairSource = FilePath | Iterable[Sequence[Any]]

_DATABASES: dict[str, type[DatabaseFormat]] = {"biogrid": Biogrid, "mitab": Mitab, "hippie": Hippie}
_NO_FILTERS = Filters()


def pair_sources(given: PairSource | Iterable[PairSource]) -> list[PairSource]:
    """A list of sources, from one or from several."""
    return split_sources(given, is_row_of_names)


def read_pairs(
    source: PairSource,
    use: Use = "known",
    *,
    format: str | None = None,
    filters: Filters = _NO_FILTERS,
    names: Container[str] | None = None,
    all_faults: bool = False,
) -> PairTable:
    """The pairs of one source, as mentions.

    Only known pairs are filtered. `names`, the names of the proteins, helps to tell a title or
    a header from a pair. With `all_faults`, an error lists every fault instead of the first.
    """
    if format is not None and (format := format.lower()) not in PAIR_FORMATS:
        raise InputError(
            f"There is no format {shown(format)}. Choose one of {', '.join(PAIR_FORMATS)}."
        )
    with Faults(collect=all_faults) as faults:
        if not isinstance(source, str | os.PathLike):
            collector = Collector("pairs in memory", use, filters, unit="item")
            read_values(source, collector, faults)
            return collector.finish("pair list")
        with open_text(source) as text:
            collector = Collector(text.name, use, filters)
            format_name = _read_file(text, format, collector, names or (), faults)
        collector.warnings += text.warnings
        if use == "labelled" and collector.labels is None:
            raise InputError(
                f"{text.name} ({format_name}) has no labels. Give a list of pairs with a third "
                "column of 1 and 0."
            )
        return collector.finish(format_name)


def _read_file(
    text: Text, format: str | None, collector: Collector, names: Container[str], faults: Faults
) -> str:
    """Returns what the format is called."""
    text.refuse_empty("pairs, with two names on each line")
    if is_json(text):
        read_json(text, collector, faults)
        return "JSON"
    table = Table(text)
    _refuse_fasta(table, names)
    for key, kind in _DATABASES.items():
        if format in (None, key) and (database := kind(table)).is_recognised:
            _read_database(database, collector)
            return database.title
        if format == key:
            raise InputError(
                f"{text.name} does not have the columns of {kind.title}. "
                "Leave out --known-format to have the format told from the content."
            )
    if format == "sif" or (format is None and is_sif(table, names)):
        collector.limit_filters(systems=True)
        read_sif(table, collector, names)
        return "SIF"
    layout = find_layout(table, names)
    string = format == "string" or (format is None and is_string(layout))
    PairList(table, layout, collector, names, string=string).read(faults)
    return "STRING links" if string else "pair list"


def _read_database(database: DatabaseFormat, collector: Collector) -> None:
    collector.notes.add_many(TITLE, len(database.titles), map(str, database.titles))
    collector.limit_filters(confidence=database.has_confidence, systems=True, publications=True)
    for row in database.rows():
        collector.offer(row)


def _refuse_fasta(table: Table, names: Container[str]) -> None:
    starts = (row.cells[0] for row in table.sample if not row.is_comment)
    first = next(filter(None, starts), "")
    if first.startswith(">") and first not in names:
        raise InputError(
            f"{table.text.name} is a FASTA file, where pairs were expected. The arguments may be "
            "swapped: the proteins come first, then the pairs."
        )
