import bz2
import gzip
import io
import lzma
import sys
import tarfile

import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits, text
from sprint_stream.formats.text import open_text
from tests.formats.samples import workbook, zipped

CLEAN = "Aé B\n\nC D\n"
LINES = [(1, "Aé B"), (2, ""), (3, "C D")]
DATA = CLEAN.encode()
SAVED = {
    "plain": DATA,
    "gzip": gzip.compress(DATA),
    "gzip in two members": gzip.compress(DATA[:2]) + gzip.compress(DATA[2:]),
    "gzip twice": gzip.compress(gzip.compress(DATA)),
    "bzip2": bz2.compress(DATA),
    "xz": lzma.compress(DATA),
    "zip": zipped({"a.txt": DATA}),
    "zip from macOS": zipped({"d/": "", "d/a.txt": DATA, "__MACOSX/d/._a.txt": "junk"}),
    "gzip in zip": zipped({"a.gz": gzip.compress(DATA)}),
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "two such files joined": "Aé B\n\n".encode("utf-8-sig") + "C D\n".encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16 big-endian": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": DATA.replace(b"\n", b"\r\n"),
    "CR": DATA.replace(b"\n", b"\r"),
    "no last line end": DATA[:-1],
    "Ctrl-Z": DATA + b"\x1a",
}


def lines_of(path):
    with open_text(path) as file:
        return list(file.lines())


class Trickle(io.RawIOBase):
    """A pipe: it cannot seek, and gives a few bytes at a time."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    def readable(self):
        return True

    def readinto(self, buffer):
        return self._data.readinto(memoryview(buffer)[:3])


@pytest.mark.parametrize("how", SAVED)
def test_a_file_gives_the_same_lines_however_it_was_saved(write, how):
    assert lines_of(write(SAVED[how])) == LINES


@pytest.mark.parametrize("how", SAVED)
def test_standard_input_is_read_as_a_file_is(monkeypatch, how):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Trickle(SAVED[how]))))
    assert lines_of("-") == LINES


@pytest.mark.parametrize("how", ["plain", "CRLF", "CR", "UTF-16", "Windows-1252"])
@pytest.mark.parametrize("block", [4, 5, 6, 7])
def test_lines_and_characters_may_straddle_blocks(write, monkeypatch, how, block):
    monkeypatch.setattr(text, "BLOCK_BYTES", block)
    assert lines_of(write(SAVED[how])) == LINES


def test_a_guessed_code_page_is_said_with_its_line(write):
    with open_text(write(b"A B\nC\xe9 D\n")) as file:
        list(file.lines())
    assert "Line 2 is not UTF-8" in file.warnings[0]


def test_a_workbook_is_read_from_its_first_sheet_with_a_table(write):
    content = workbook(Cover=[["About"]], Pairs=[[], ["007", 12.0], ["a\nb", 0.5]])
    with open_text(write(content)) as file:
        assert list(file.lines()) == [(1, "\t"), (2, "007\t12"), (3, "a b\t0.5")]
    assert "Only the sheet Pairs was read, not Cover" in file.warnings[0]


def tarred():
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w:gz") as file:
        file.addfile(tarfile.TarInfo("a.txt"))
    return archive.getvalue()


UNREADABLE = {
    "cut off: its gzip": gzip.compress(DATA * 99)[:-12],
    "cut off: its bzip2": bz2.compress(DATA)[:-9],
    "cut off: its xz": lzma.compress(DATA)[:-9],
    "damaged or cut-off gzip": gzip.compress(DATA)[:-8] + bytes(8),
    "damaged or cut-off zip": zipped({"a": DATA})[:-30],
    r"zip of 2 files \(a, b\)": zipped({"a": DATA, "b": DATA}),
    "Word document": zipped({"word/document.xml": "", "b": ""}),
    "cannot be opened as a spreadsheet": zipped({"xl/workbook.xml": "<"}),
    "tar archive": tarred(),
    "Zstandard": b"\x28\xb5\x2f\xfd" + DATA,
    "is a database": b"SQLite format 3\0" + DATA,
    "HTML page": b"\n<!DOCTYPE html>\n<html><body>404</body></html>",
    "is XML": b'<?xml version="1.0"?>\n<entrySet/>',
    "Git LFS": b"version https://git-lfs.github.com/spec/v1\n",
    "line 2: this is binary data": b"A B\nC\0\0\0 D\n",
    "UTF-16-LE text, but is damaged": CLEAN.encode("utf-16")[:-1],
}


@pytest.mark.parametrize("message", UNREADABLE)
def test_a_file_that_cannot_be_read_is_told_apart(write, message):
    with pytest.raises(InputError, match=rf"input\.txt.*{message}"):
        lines_of(write(UNREADABLE[message]))


def test_a_path_that_is_no_file_is_told_apart(tmp_path):
    for path, message in [(tmp_path, "folder"), (tmp_path / "no", "does not exist"), ("", "empty")]:
        with pytest.raises(InputError, match=message):
            lines_of(path)


def test_an_endless_line_is_refused_before_it_is_all_read(write):
    packed = gzip.compress(b"ok\n" + b"A" * (2 * limits.LINE_LENGTH), 1)
    with pytest.raises(InputError, match="line 2 is longer than the limit"):
        lines_of(write(packed[:-20]))
