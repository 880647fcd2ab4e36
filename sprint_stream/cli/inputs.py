"""Tells apart the files of `PROTEINS... KNOWN`."""

from pathlib import Path

Files = tuple[str, ...]


def proteins_and_known(files: Files, more_known: Files) -> tuple[Files, Files]:
    """The last file holds the known pairs, unless it is the only one or plainly more proteins."""
    if len(files) == 1 or all(map(_is_fasta, files[-1:] if more_known else files)):
        return files, more_known
    return files[:-1], files[-1:] + more_known


def _is_fasta(path: str) -> bool:
    from sprint_stream.formats.fasta import starts_with_header
    from sprint_stream.formats.text import open_text

    # A pipe can be read only once.
    if not Path(path).is_file():
        return False
    with open_text(path) as text:
        return starts_with_header(text)
