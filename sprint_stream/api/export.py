"""Predictions and HSPs as files for other tools."""

import codecs
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, TextIO, TypedDict, Unpack, cast

from sprint_stream.api import overview
from sprint_stream.api.database import open_database
from sprint_stream.api.info import describe, info
from sprint_stream.api.options import FilePath, Options, whole_number
from sprint_stream.api.outputs import binary_output, check_output, text_output
from sprint_stream.core.errors import InputError
from sprint_stream.core.progress import ProgressCallback
from sprint_stream.formats.networks import Edge
from sprint_stream.formats.writers import EXPORT_FORMATS, write_edges
from sprint_stream.store.exports import select_predictions

_LARGEST_RANK = 2**63 - 1
_EXTENSIONS = {"csv": "csv", "json": "json", "sif": "sif", "graphml": "graphml", "xml": "graphml"}
# A text file under one of these names would not open.
_UNWRITTEN = ("xlsx", "xls", "ods", "parquet", "zip", "bz2", "xz")


class ExportOptions(TypedDict, total=False):
    min_score: float | None
    memory: str | int | None
    scratch: FilePath | None
    progress: ProgressCallback | None


@dataclass(frozen=True)
class Exported:
    """`rows` counts the pairs or the HSPs that were written."""

    rows: int
    notes: tuple[str, ...] = ()


def export(
    database: FilePath,
    output: FilePath | TextIO,
    *,
    format: str | None = None,
    top: int | None = None,
    max_rank: int | None = None,
    proteins: str | Iterable[str] | None = None,
    known: bool | None = None,
    hsps: bool = False,
    **keywords: Unpack[ExportOptions],
) -> Exported:
    """Writes the kept pairs in rank order, to a path or an open text file.

    `format` is tsv, csv, json, sif, graphml or table; by default the path's extension tells, or
    else it is tsv. `max_rank`, `min_score`, `proteins` and `known` (False for new pairs) filter
    the pairs, and `top` takes the first of those that pass. With `hsps` it writes the index
    instead, as an HSP file of the original SPRINT.
    """
    options = Options.of(keywords, ExportOptions)
    if isinstance(output, str | os.PathLike):
        check_output(output, database, (account.source for account in info(database).accounts))
    filters = {"top": top, "max_rank": max_rank, "min_score": options.min_score, "known": known}
    if hsps:
        if any(value is not None for value in (format, proteins, *filters.values())):
            raise InputError("--hsps writes the whole index, so leave out --format and filters.")
        return _export_hsps(database, output, options)

    for flag, rank in (("--top", top), ("--max-rank", max_rank)):
        if rank is not None:
            whole_number(flag, rank, 0, _LARGEST_RANK)
    typed = [proteins] if isinstance(proteins, str) else proteins
    return _export_pairs(database, output, _format_of(output, format), typed, filters)


def _format_of(output: FilePath | TextIO, chosen: str | None) -> str:
    if chosen is not None:
        if chosen not in EXPORT_FORMATS:
            raise InputError(f"--format is {chosen!r}. Choose one of {', '.join(EXPORT_FORMATS)}.")
        return chosen
    name = Path(output).name if isinstance(output, str | os.PathLike) else ""
    extension = Path(name.lower().removesuffix(".gz")).suffix[1:]
    if extension in _UNWRITTEN:
        raise InputError(
            f"{output}: .{extension} files are not written. End the name in .tsv, .csv (which "
            "spreadsheets open), .json, .sif or .graphml, with or without .gz."
        )
    return _EXTENSIONS.get(extension, "tsv")


def _export_pairs(
    database: FilePath,
    output: FilePath | TextIO,
    output_format: str,
    typed: Iterable[str] | None,
    filters: dict[str, Any],
) -> Exported:
    written = 0

    def edges(rows: Iterable[tuple[Any, ...]]) -> Iterator[Edge]:
        nonlocal written
        for row in rows:
            written += 1
            yield Edge._make(row)

    with open_database(database) as db, ExitStack() as stack:
        described = describe(db.path, db.store)
        notes = overview.warnings(described)
        if described.ranking is None:
            raise InputError(notes[0])
        names = None if typed is None else [db.names[db.number(name)] for name in typed]
        rows = select_predictions(db.store.connection, proteins=names, **filters)
        stack.callback(rows.close)
        if isinstance(output, str | os.PathLike):
            output = stack.enter_context(text_output(output))
        write_edges(output, edges(rows), output_format)
    return Exported(written, tuple(notes))


def _export_hsps(database: FilePath, output: FilePath | TextIO, options: Options) -> Exported:
    from sprint_stream.api.hsp_files import write_hsps

    with ExitStack() as stack:
        if isinstance(output, str | os.PathLike):
            file = stack.enter_context(binary_output(output))
        else:
            file = cast(BinaryIO, _Decoding(output))
        hsps = write_hsps(
            database,
            file,
            memory=options.memory,
            scratch=options.scratch,
            progress=options.progress,
        )
    return Exported(hsps)


class _Decoding(io.RawIOBase):
    """Takes UTF-8 on behalf of a text file."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: Any) -> int:
        self._file.write(self._decoder.decode(bytes(data)))
        return len(data)
