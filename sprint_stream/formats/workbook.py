"""A spreadsheet as tab-separated text, with one line for each of its rows."""

import re
import zipfile
from typing import IO

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits
from sprint_stream.formats.account import shown

_BREAKS = re.compile(r"[\t\r\n]")
_SAVE_AS_CSV = "Save the sheet as CSV."


def read_workbook(file: IO[bytes], name: str) -> tuple[str, list[str]]:
    """The text of the first sheet that holds a table, and a warning if others hold anything."""
    try:
        if zipfile.is_zipfile(file):
            size = sum(member.file_size for member in zipfile.ZipFile(file).infolist())
            if size > limits.WORKBOOK_BYTES:
                raise InputError(f"{name} is too large to open as a spreadsheet. {_SAVE_AS_CSV}")
        file.seek(0)
        sheets = _filled_sheets(CalamineWorkbook.from_filelike(file))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # On some damaged files the library panics, which is no Exception.
        raise InputError(
            f"{name} cannot be opened as a spreadsheet: it is damaged, has a password, or is "
            f"another kind of document. {_SAVE_AS_CSV}"
        ) from None
    if not sheets:
        return "", []
    chosen = next((title for title, text in sheets.items() if "\t" in text), next(iter(sheets)))
    others = shown(", ".join(title for title in sheets if title != chosen))
    warning = f"Only the sheet {shown(chosen)} was read, not {others}. Give each a file of its own."
    return sheets[chosen], [warning] if others else []


def _filled_sheets(workbook: CalamineWorkbook) -> dict[str, str]:
    sheets = {}
    for sheet in workbook.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible:
            rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            text = "".join("\t".join(map(_cell_text, row)) + "\n" for row in rows)
            if text.strip():
                sheets[sheet.name] = text
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = _BREAKS.sub(" ", str(value))
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
