"""Tells one source from several, whether they are files or values in memory."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from sprint_stream.core.errors import InputError
from sprint_stream.formats.account import shown


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def split_sources(given: Any, is_item: Callable[[Any], bool]) -> list[Any]:
    """A list of sources, from one or from several. `is_item` knows a value in memory."""
    if is_path(given) or isinstance(given, Mapping) or hasattr(given, "itertuples"):
        return [given]
    values = list(items_of(given))
    return [values] if values and is_item(values[0]) else values


def items_of(source: Any) -> Iterator[Any]:
    """The items of a mapping, the rows of a data frame, or whatever else `source` yields."""
    if hasattr(source, "itertuples"):
        source = source.itertuples(index=False, name=None)
    elif hasattr(source, "items"):
        source = source.items()
    if (
        isinstance(source, Iterable)
        and not isinstance(source, bytes)
        and not hasattr(source, "read")
    ):
        return iter(source)
    raise InputError(
        f"{shown(repr(source))} cannot be read. Give the path of a file, or the values themselves."
    )


def as_row(item: Any) -> tuple[Any, ...]:
    """The values of a tuple, a list or a row of an array; none for anything else."""
    is_row = isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping | Iterator)
    return tuple(item) if is_row else ()


def is_row_of_names(item: Any) -> bool:
    """Whether `item` begins as a row in memory does, and not as a list of such rows."""
    row = as_row(item)
    return bool(row) and isinstance(row[0], str | int | float)
