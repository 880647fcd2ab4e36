"""Imports and exports the original's HSP files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, Unpack

from sprint_stream import indexing
from sprint_stream.api.database import open_database
from sprint_stream.api.options import ComputeOptions, FilePath, Options
from sprint_stream.core.errors import InputError
from sprint_stream.core.progress import Progress, ProgressCallback, Stage
from sprint_stream.core.protein import Protein
from sprint_stream.core.resources import Resources
from sprint_stream.formats.hsps import HspReader
from sprint_stream.formats.text import open_text
from sprint_stream.indexing.hsp_lines import LEAST_MEMORY, each_once, in_file_order
from sprint_stream.indexing.hsp_text import LinePrinter

IMPORT_MEMORY = EXPORT_MEMORY = LEAST_MEMORY


@dataclass(frozen=True)
class ImportedHsps:
    shards: tuple[indexing.Shard, ...]
    notes: tuple[str, ...]


def import_hsps(
    path: Path,
    corpus: indexing.Corpus,
    proteins: Iterable[Protein],
    resources: Resources,
    progress: ProgressCallback,
) -> ImportedHsps:
    """Keeps each HSP of the file once, self HSPs aside. `proteins` are the corpus's, by slot."""
    names, numbers = [], {}
    for slot, protein in enumerate(proteins):
        names.append(protein.name)
        numbers[protein.name] = slot
        # The original names a protein by its whole first word, such as sp|P32500|NDC1_YEAST.
        for alias in protein.aliases:
            if f"|{protein.name}|" in alias:
                numbers.setdefault(alias, slot)

    stage = Stage(progress, "Importing HSPs", 1)
    reader = HspReader(names, corpus.lengths, corpus.method.k, numbers=numbers)
    with open_text(path) as text:
        text.refuse_empty("HSPs")
        hsps = each_once((lines.as_hsps(corpus) for lines in reader.read(text)), resources)
        shards = indexing.write_imported(corpus, hsps, text.name)
    stage.advance()
    return ImportedHsps(shards, (*text.warnings, *reader.warnings(text.name)))


def write_hsps(database: FilePath, file: BinaryIO, **options: Unpack[ComputeOptions]) -> int:
    """Writes the index as an HSP file. Returns the number of HSPs, each once, self HSPs aside."""
    with open_database(database, Options.of(options, ComputeOptions)) as db:
        db.require_memory(EXPORT_MEMORY)
        return print_index(db.verified_index(), db.names, file, db.resources, db.progress)


def print_index(
    index: indexing.HspIndex,
    names: Sequence[str],
    file: BinaryIO,
    resources: Resources,
    progress: ProgressCallback,
    first_new: int = 0,
) -> int:
    """Like `write_hsps`. Proteins before `first_new` have their self HSPs in the file already."""
    for name in names:
        if len(name.split()) != 1:
            raise InputError(f"An HSP file cannot hold the name {name!r}. Rename the protein.")
    sorting = Stage(progress, "Sorting HSPs", 1)
    batches = in_file_order(index, resources, first_new)
    # The first batch comes when all is sorted.
    batches = chain(list(islice(batches, 1)), batches)
    sorting.advance()

    printer, count = LinePrinter(names), 0
    for lines in batches:
        progress(Progress("Writing HSPs", int(lines.first[0]), len(names)))
        file.writelines(printer.hsps(lines))
        distinct = (lines.first != lines.second) | (lines.first_start < lines.second_start)
        count += int(distinct.sum())
    progress(Progress("Writing HSPs", len(names), len(names)))
    return count
