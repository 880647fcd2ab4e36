"""The jobs of the original's two programs, done by the engine on an index that is not kept."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sprint_stream import indexing, scoring
from sprint_stream.api.budget import Holdings, require_disk, standalone_resources
from sprint_stream.api.hsp_files import EXPORT_MEMORY, IMPORT_MEMORY, print_index
from sprint_stream.api.options import Options
from sprint_stream.api.outputs import binary_output, check_output
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.core.progress import Stage
from sprint_stream.core.resources import Resources
from sprint_stream.formats.hsps import HspReader
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.formats.original import Warn, read_pair_list, read_sequences
from sprint_stream.formats.text import open_text
from sprint_stream.indexing.hsp_text import BUFFER_BYTES, LinePrinter

# A pair that is to be scored, its score, and their copies while they are sorted.
_BYTES_PER_TEST_PAIR = 64
# A line of an HSP file and its share of the headers, for the five or so bytes of a shard.
_TEXT_PER_SHARD_BYTE = 3


def compute_hsps(
    proteins: Path, output: Path, options: Options, warn: Warn, new_proteins: Path | None = None
) -> None:
    """Writes an HSP file, or appends to it the HSPs that involve one of `new_proteins`."""
    method = Method(read_matrix(options.matrix), t_hit=options.t_hit, t_sim=options.t_sim)
    _check_outputs([output], [proteins, new_proteins or proteins])
    old: dict[str, str] = {}
    if new_proteins:
        old = read_sequences(proteins, method.k, warn)
    new = read_sequences(new_proteins or proteins, method.k, warn, taken=old)
    sequences = old | new
    if new_proteins:
        _check_old_hsps(output, sequences, len(old), method.k, warn)

    cost = indexing.estimate_search(method, _residues(old), _residues(new), options.thread_count())
    least = max(cost.least_memory, EXPORT_MEMORY)
    with _workspace(sequences, method, output, options, least) as (corpus, resources):
        text_bytes = _TEXT_PER_SHARD_BYTE * cost.shard_bytes
        require_disk([(resources.scratch, max(cost.scratch_bytes, cost.shard_bytes + text_bytes))])
        shards = indexing.search_hsps(corpus, len(old), resources, options.progress)
        index = indexing.HspIndex(corpus, shards, np.arange(len(corpus)))
        with binary_output(output) as file:
            # Copied, not appended to, so that no failure can spoil a file that took days.
            if new_proteins and output.is_file():
                with open_text(output) as text:
                    file.writelines(chunk.encode() for _, chunk in text.chunks())
            print_index(index, list(sequences), file, resources, options.progress, len(old))


def score_all_pairs(
    proteins: Path, hsps: Path, known: Path, output: Path, options: Options, warn: Warn
) -> None:
    """Writes `A B score` for each pair with A not after B in the order of `proteins`."""
    _check_outputs([output], [proteins, hsps, known])
    job = _Scoring(proteins, known, options, warn)
    with job.opened(hsps, output) as (similarity, resources), binary_output(output) as file:
        scorer = scoring.SprintScorer.create(similarity, job.network, resources)
        printer = LinePrinter(list(job.numbers))
        stage = Stage(options.progress, "Scoring", scorer.proteins)
        for panel in scorer.panels(0, scorer.proteins, resources):
            for row, scores in enumerate(panel.values):
                file.writelines(printer.scores(panel.first + row, scores[row:]))
            stage.advance(len(panel.values))


def score_test_pairs(
    proteins: Path,
    hsps: Path,
    known: Path,
    tests: tuple[Path | None, Path | None],
    output: Path,
    options: Options,
    warn: Warn,
) -> None:
    """Appends `score label` for the positive and negative `tests` to `output` and its two twins."""
    twins = [Path(f"{output}.pos"), Path(f"{output}.neg")]
    _check_outputs([output, *twins], [proteins, hsps, known, *filter(None, tests)])
    job = _Scoring(proteins, known, options, warn)
    pairs = [
        read_pair_list(path, job.numbers, warn) if path else np.empty((0, 2), np.int32)
        for path in tests
    ]
    extra = _BYTES_PER_TEST_PAIR * sum(map(len, pairs))
    with job.opened(hsps, output, extra) as (similarity, resources):
        scores = scoring.score_pairs(
            similarity, job.network, np.concatenate(pairs), resources, options.progress
        )
    with ExitStack() as stack:
        both, *apart = (stack.enter_context(_appending(path)) for path in (output, *twins))
        for label, part, file in zip((1, 0), np.split(scores, [len(pairs[0])]), apart, strict=True):
            lines = bytearray()
            for score in part:
                lines += b"%g %d\n" % (score, label)
            for target in (both, file):
                target.write(lines)
                target.flush()


class _Scoring:
    """What both ways of scoring begin with. As in the original, the matrix is always PAM120."""

    def __init__(self, proteins: Path, known: Path, options: Options, warn: Warn) -> None:
        self._method, self._options, self._warn = Method(read_matrix("PAM120")), options, warn
        self._sequences = read_sequences(proteins, self._method.k, warn)
        self.numbers = {name: number for number, name in enumerate(self._sequences)}
        self._known = read_pair_list(known, self.numbers, warn, known=True)
        self.network = scoring.Network(self._known, len(self.numbers))

    @contextmanager
    def opened(
        self, hsps: Path, output: Path, extra: int = 0
    ) -> Iterator[tuple[scoring.Similarity, Resources]]:
        sequences, options, known = self._sequences, self._options, len(self._known)
        least = max(
            IMPORT_MEMORY, scoring.least_memory(_residues(sequences), len(sequences), known)
        )
        workspace = _workspace(sequences, self._method, output, options, least, known, extra)
        with workspace as (corpus, resources):
            index = indexing.HspIndex(
                corpus, self._read(hsps, corpus), np.arange(len(corpus)), as_written=True
            )
            yield (
                scoring.open_similarity(index, options.t_hc, resources, options.progress),
                resources,
            )

    def _read(self, hsps: Path, corpus: indexing.Corpus) -> tuple[indexing.Shard, ...]:
        reader = HspReader(list(self.numbers), corpus.lengths, self._method.k, lenient=True)
        with open_text(hsps) as text:
            batches = (lines.as_hsps(corpus) for lines in reader.read(text))
            shards = indexing.write_imported(corpus, batches, text.name)
        for warning in reader.warnings(text.name):
            self._warn(warning)
        return shards


@contextmanager
def _workspace(
    sequences: Mapping[str, str],
    method: Method,
    output: Path,
    options: Options,
    least: int,
    known: int = 0,
    extra: int = 0,
) -> Iterator[tuple[indexing.Corpus, Resources]]:
    residues = _residues(sequences)
    held = Holdings(len(sequences), residues, known, extra=extra + residues + BUFFER_BYTES)
    # Scratch files do not belong beside /dev/stdout.
    beside = Path(output.name) if output.exists() and not output.is_file() else output.resolve()
    with standalone_resources(options, beside, held, least) as resources:
        yield indexing.Corpus(resources.scratch / "index", method, sequences.values()), resources


def _check_outputs(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    for output in outputs:
        check_output(output, None, [path.absolute() for path in inputs])


@contextmanager
def _appending(path: Path) -> Iterator[BinaryIO]:
    """A failure takes back what was appended."""
    size = path.stat().st_size if path.is_file() else 0
    try:
        with path.open("ab") as file:
            yield file
    except BaseException:
        if path.is_file():
            os.truncate(path, size)
        raise


def _check_old_hsps(path: Path, sequences: Mapping[str, str], old: int, k: int, warn: Warn) -> None:
    """Refuses a file that is damaged, or to which the new proteins were added before."""
    if not path.is_file():
        warn(f"{path} does not exist yet, so it will hold only the HSPs of the new proteins.")
        return
    names = list(sequences)
    lengths = np.array([len(sequence) for sequence in sequences.values()])
    with open_text(path) as text:
        for lines in HspReader(names, lengths, k, lenient=True).read(text):
            if (latest := np.maximum(lines.first, lines.second).max(initial=-1)) >= old:
                raise InputError(
                    f"{path} already holds HSPs of the new protein {names[latest]}, which would "
                    "then count twice. Give -add only proteins that the file lacks."
                )


def _residues(sequences: Mapping[str, str]) -> int:
    return sum(map(len, sequences.values()))
