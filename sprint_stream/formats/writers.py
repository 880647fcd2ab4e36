"""The output formats, by the names that `--format` takes."""

from collections.abc import Callable, Iterable, Sequence
from typing import TextIO

from sprint_stream.formats.aligned import write_table
from sprint_stream.formats.networks import Edge, write_graphml, write_sif
from sprint_stream.formats.tables import Row, write_csv, write_json, write_tsv

ROW_WRITERS: dict[str, Callable[[TextIO, Sequence[str], Iterable[Row]], None]] = {
    "table": write_table,
    "tsv": write_tsv,
    "csv": write_csv,
    "json": write_json,
}
NETWORK_WRITERS: dict[str, Callable[[TextIO, Iterable[Edge]], None]] = {
    "sif": write_sif,
    "graphml": write_graphml,
}
EXPORT_FORMATS = (*ROW_WRITERS, *NETWORK_WRITERS)


def write_edges(file: TextIO, edges: Iterable[Edge], output_format: str) -> None:
    if output_format in NETWORK_WRITERS:
        NETWORK_WRITERS[output_format](file, edges)
    else:
        ROW_WRITERS[output_format](file, Edge._fields, edges)
