"""Builds HTML and SVG. Every string is escaped unless it was built here."""

from collections.abc import Iterable, Sequence
from html import escape

from sprint_stream.formats.display import readable, visible
from sprint_stream.formats.tables import Row


class Markup(str):
    """Text that is already safe to stand in a page."""


def tag(name: str, /, *children: str, **attributes: object) -> Markup:
    """In the names of attributes, `class_` stands for class and `aria_label` for aria-label."""
    opening = name + "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(_attribute(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    if name in ("input", "meta"):
        return Markup(f"<{opening}>")
    content = "".join(child if isinstance(child, Markup) else _escaped(child) for child in children)
    return Markup(f"<{opening}>{content}</{name}>")


def table(columns: Sequence[str], rows: Iterable[Row], **attributes: object) -> Markup:
    """Columns of numbers are set to the right. Columns with nothing in them are left out."""
    rows = list(rows)
    used = [at for at in range(len(columns)) if any(row[at] not in (None, "") for row in rows)]
    classes = {
        at: "number" if any(isinstance(row[at], int | float) for row in rows) else None
        for at in used
    }
    head = tag("tr", *(tag("th", columns[at], class_=classes[at], scope="col") for at in used))
    body = (
        tag("tr", *(tag("td", readable(row[at]), class_=classes[at]) for at in used))
        for row in rows
    )
    whole = tag("table", tag("thead", head), tag("tbody", *body), **attributes)
    return tag("div", whole, class_="scrolls", tabindex=0)


def _attribute(value: object) -> str:
    return f"{value:.1f}" if isinstance(value, float) else str(value)


def _escaped(text: str) -> str:
    return escape(visible(text))
