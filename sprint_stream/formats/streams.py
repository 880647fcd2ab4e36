"""The bytes of a file or a pipe, unpacked. What it is packed with is told from its content."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import shown

FilePath = str | os.PathLike[str]

_SIGNATURE_BYTES = 512
_MAX_LAYERS = 4
_COMPRESSIONS: dict[tuple[bytes, ...], tuple[str, Callable[[IO[bytes]], Any]]] = {
    (b"\x1f\x8b",): ("gzip", gzip.open),
    tuple(b"BZh%d%s" % (n, b) for n in range(1, 10) for b in (b"1AY&SY", b"\x17rE8P")): (
        "bzip2",
        bz2.open,
    ),
    (b"\xfd7zXZ\0",): ("xz", lzma.open),
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNPACK = "Unpack it, and give the file inside."
_SAVE_AS_TEXT = "Save its content as plain text."
_FOREIGN = {
    b"\x28\xb5\x2f\xfd": f"is packed with Zstandard. {_UNPACK}",
    b"7z\xbc\xaf": f"is a 7-Zip archive. {_UNPACK}",
    b"Rar!\x1a": f"is a RAR archive. {_UNPACK}",
    b"%PDF-": f"is a PDF document. {_SAVE_AS_TEXT}",
    b"{\\rtf": f"is a rich-text document. {_SAVE_AS_TEXT}",
    b"SQLite format 3\0": "is a database, not a file of input. Check the order of the arguments.",
}


class Stream(NamedTuple):
    """`packing` is the innermost one, or "" for a plain file. A workbook's `file` can seek."""

    file: IO[bytes]
    packing: str
    is_workbook: bool


def is_stdin(path: FilePath) -> bool:
    return os.fspath(path) == "-"


def source_name(path: FilePath) -> str:
    """What messages and accounts call a file."""
    return "standard input" if is_stdin(path) else shown(os.fspath(path), limit=500)


@contextmanager
def reading(name: str, packing: str) -> Iterator[None]:
    """Turns whatever the system and the unpackers raise into one message."""
    again = "Download or copy it again."
    try:
        yield
    except EOFError:
        raise InputError(f"{name} is cut off: its {packing} data ends too soon. {again}") from None
    except (OSError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if packing:
            raise InputError(f"{name} is a damaged or cut-off {packing} file. {again}") from None
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name} cannot be read: {reason}. Check the path.") from None


@contextmanager
def open_stream(path: FilePath) -> Iterator[Stream]:
    name = source_name(path)
    with ExitStack() as stack:
        with reading(name, ""):
            file = _open(path, name, stack)
        yield _unpack(file, name, stack)


def _open(path: FilePath, name: str, stack: ExitStack) -> IO[bytes]:
    if is_stdin(path):
        if not hasattr(sys.stdin, "buffer"):
            raise InputError("There is no standard input to read. Give the path of a file.")
        return sys.stdin.buffer
    if not os.fspath(path):
        raise InputError("The path of an input file is empty. Give one.")
    if "://" in name:
        raise InputError(f"{name} is a web address. Download the file, and give its path.")
    local = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for an unknown user)
    if local.is_dir():
        raise InputError(f"{name} is a folder. Give a file.")
    if not local.exists():
        raise InputError(f"{name} does not exist. Check the path.")
    return stack.enter_context(local.open("rb"))


def _unpack(file: IO[bytes], name: str, stack: ExitStack) -> Stream:
    packing = ""
    for _ in range(_MAX_LAYERS):
        with reading(name, packing):
            start = file.read(_SIGNATURE_BYTES)
            if start.startswith((*_ZIP, _OLD_EXCEL)):
                file = _rewound(file, start, stack, can_seek=not packing and file.seekable())
            else:
                file = io.BufferedReader(_Replay(start, file))
        if start.startswith(_OLD_EXCEL):
            return Stream(file, packing, is_workbook=True)
        if start.startswith(_ZIP):
            packing = "zip"
            with reading(name, packing):
                member = _only_member(file, name, stack)
            if member is None:
                return Stream(file, packing, is_workbook=True)
            file = member
        elif found := [how for magic, how in _COMPRESSIONS.items() if start.startswith(magic)]:
            packing, unpacker = found[0]
            file = stack.enter_context(unpacker(file))
        else:
            _refuse_foreign(start, name)
            return Stream(file, packing, is_workbook=False)
    raise InputError(f"{name} is packed many times over. {_UNPACK}")


def _rewound(file: IO[bytes], start: bytes, stack: ExitStack, *, can_seek: bool) -> IO[bytes]:
    """A zip has its table of contents at the end, so a pipe must be copied first."""
    if not can_seek:
        copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        copy.write(start)
        shutil.copyfileobj(file, copy)
        file = copy
    file.seek(0)
    return file


def _only_member(file: IO[bytes], name: str, stack: ExitStack) -> IO[bytes] | None:
    """The one file in a zip, or None if the zip is itself a workbook."""
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
        members = [member for member in archive.namelist() if not _is_clutter(member)]
        if "content.xml" in members or any(member.startswith("xl/workbook") for member in members):
            return None
        if "word/document.xml" in members:
            raise InputError(f"{name} is a Word document. {_SAVE_AS_TEXT}")
        if len(members) != 1:
            listed = f" ({shown(', '.join(members))})" if members else ""
            raise InputError(
                f"{name} is a zip of {len(members)} files{listed}. "
                "Unpack it, and give the one that you want."
            )
        return stack.enter_context(archive.open(members[0]))
    except RuntimeError:
        raise InputError(
            f"{name} is a zip with a password or an unusual compression. {_UNPACK}"
        ) from None


def _is_clutter(member: str) -> bool:
    """Folders, and what macOS adds to an archive."""
    return member.endswith("/") or PurePosixPath(member).name.startswith(("._", ".DS_Store"))


def _refuse_foreign(start: bytes, name: str) -> None:
    if start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
        raise InputError(f"{name} is a tar archive. {_UNPACK}")
    for magic, verdict in _FOREIGN.items():
        if start.startswith(magic):
            raise InputError(f"{name} {verdict}")


class _Replay(io.RawIOBase):
    """Gives the bytes that were looked at, then the rest, since a pipe cannot go back."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
