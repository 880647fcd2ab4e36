"""The one place where a user's file becomes numbered lines."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits
from sprint_stream.formats.streams import FilePath, Stream, open_stream, reading, source_name

__all__ = ["Chunk", "FilePath", "Text", "numbered_lines", "open_text"]

# The number of its first line, and whole lines that each end in "\n".
Chunk = tuple[int, str]

BLOCK_BYTES = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Byte-order marks (files joined with `cat` have them inside), and what web pages leave in a paste.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}
_WEB_PAGE = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?(<!--|<!doctype\s+html|<(html|head|body|title|h1|meta|div|script)[\s>])",
    re.IGNORECASE,
)


class Text:
    """A file that can be read once. `head` is its start, in whole lines, for telling its format."""

    def __init__(self, name: str, stream: Stream) -> None:
        self.name = name
        self.is_workbook = stream.is_workbook
        self.warnings: list[str] = []
        # Known once all is read. It is the only sign that a plain file may have been cut off.
        self.ends_in_line_end = True
        self._has_code_page = False
        chunks = self._whole_lines(self._decoded(stream))
        self._first = next((chunk for chunk in chunks if not chunk[1].isspace()), (1, ""))
        self._rest = chunks
        self.head_line, self.head = self._first
        self._refuse_failed_download()

    def chunks(self) -> Iterator[Chunk]:
        return chain([self._first], self._rest)

    def lines(self) -> Iterator[tuple[int, str]]:
        return chain.from_iterable(map(numbered_lines, self.chunks()))

    def at(self, line: int) -> str:
        """How a message about this line begins."""
        return f"{self.name}, {'row' if self.is_workbook else 'line'} {line}"

    def refuse_empty(self, wanted: str) -> None:
        if not self.head:
            raise InputError(f"{self.name} is empty. Give a file of {wanted}.")

    def _decoded(self, stream: Stream) -> Iterator[str]:
        if stream.is_workbook:
            from sprint_stream.formats.workbook import read_workbook

            text, warnings = read_workbook(stream.file, self.name)
            self.warnings += warnings
            yield from (text[at : at + BLOCK_BYTES] for at in range(0, len(text), BLOCK_BYTES))
            return
        with reading(self.name, stream.packing):
            block = stream.file.read(BLOCK_BYTES)
            encoding = _encoding(block)
            errors = "surrogateescape" if encoding == "utf-8" else "strict"
            decoder = io.IncrementalNewlineDecoder(
                codecs.getincrementaldecoder(encoding)(errors), translate=True
            )
            try:
                while block:
                    following = stream.file.read(BLOCK_BYTES)
                    yield decoder.decode(block, final=not following)
                    block = following
            except UnicodeError:
                raise InputError(
                    f"{self.name} begins as {encoding.upper()} text, but is damaged or cut off. "
                    "Save it again as UTF-8."
                ) from None

    def _whole_lines(self, blocks: Iterable[str]) -> Iterator[Chunk]:
        line, text = 1, ""
        for block in blocks:
            # Held back until more comes, so that a small file is one chunk with its last line.
            if end := text.rfind("\n") + 1:
                yield line, self._cleaned(line, text[:end])
                line += text.count("\n")
            text = text[end:] + block
            if (nul := text.find("\0")) >= 0:
                where = self.at(line + text.count("\n", 0, nul))
                raise InputError(f"{where}: this is binary data, not text. Check the file.")
            if len(text) > limits.LINE_LENGTH and text.find("\n", 0, limits.LINE_LENGTH + 1) < 0:
                raise InputError(
                    f"{self.at(line)} is longer than the limit of {limits.LINE_LENGTH:,} "
                    "characters. Check that this is the right file."
                )
        if text := text.removesuffix("\x1a"):  # DOS tools end a file with Ctrl-Z.
            self.ends_in_line_end = text.endswith("\n")
            yield line, self._cleaned(line, text.removesuffix("\n") + "\n")

    def _cleaned(self, line: int, text: str) -> str:
        if text.isascii():
            return text
        if found := _NOT_UTF8.search(text):
            if not self._has_code_page:
                self._has_code_page = True
                first = line + text.count("\n", 0, found.start())
                self.warnings.append(
                    f"Line {first} is not UTF-8, and such text was read as Windows-1252. "
                    "If names come out wrong, save the file as UTF-8."
                )
            text = text.translate(_WINDOWS_1252)
        return _INVISIBLE.sub("", text)

    def _refuse_failed_download(self) -> None:
        if _WEB_PAGE.match(self.head):
            raise InputError(
                f"{self.name} is an HTML page, most likely an error page that was saved in place "
                "of a download. Download the file again."
            )
        if self.head.lstrip().startswith("<?xml"):
            raise InputError(f"{self.name} is XML. Download the data as FASTA or as a table.")
        if self.head.startswith("version https://git-lfs"):
            raise InputError(f"{self.name} only points to a file in Git LFS. Run `git lfs pull`.")


@contextmanager
def open_text(path: FilePath) -> Iterator[Text]:
    """Opens a file, or standard input for "-", however it is packed and encoded."""
    with open_stream(path) as stream:
        yield Text(source_name(path), stream)


def numbered_lines(chunk: Chunk) -> Iterator[tuple[int, str]]:
    # Not `splitlines`, which also breaks at form feeds and so would disagree with editors.
    return enumerate(chunk[1].split("\n")[:-1], chunk[0])


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
    even, odd = start[:1000:2].count(0), start[1:1000:2].count(0)
    if max(even, odd) > len(start[:1000]) / 4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8"
