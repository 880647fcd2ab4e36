"""Values as people read them, on a terminal or a page."""

import re
from typing import Any

from sprint_stream.formats.tables import as_text

# Control characters, the marks that reverse text, and the code points that XML forbids.
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Spells out the characters that a terminal would obey or a page would hide."""
    return _UNSHOWABLE.sub(lambda match: ascii(match.group())[1:-1], text)


def readable(value: Any) -> str:
    """A cell of a table for reading: fractions have four significant digits."""
    if isinstance(value, float):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e15 else f"{value:#.4g}" if value else "0"
    return visible(as_text(value))


def file_size(size: int) -> str:
    for unit, name in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")):
        if size >= unit:
            return f"{round(size / unit, 1):g} {name}"
    return f"{size} bytes"


def duration(seconds: float) -> str:
    if seconds < 10:
        return f"{seconds:.1f} s"
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
