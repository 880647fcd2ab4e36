"""What a command says as it ends: what it read, what it did, and what to try next."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from sprint_stream.cli.printing import (
    as_argument,
    command_line,
    complain,
    is_quiet,
    print_json,
    print_rows,
    say,
    warn,
)
from sprint_stream.formats.account import Account, counted
from sprint_stream.formats.display import duration

if TYPE_CHECKING:
    from sprint_stream import Info, Summary

_NAMES_SHOWN = 8
_CHANGES = {
    "added": ("Added", "Would add"),
    "replaced": ("Changed the sequence of", "Would change the sequence of"),
    "annotated": ("Changed the description of", "Would change the description of"),
    "removed": ("Removed", "Would remove"),
}


def say_remarks(
    accounts: Iterable[Account] = (), notes: Iterable[str] = (), repaired: Sequence[str] = ()
) -> None:
    for account in accounts:
        say(f"Read {account}")
        for warning in account.warnings if is_quiet() else ():
            warn(f"{account.source}: {warning}")
    if repaired:
        warn(f"{counted(len(repaired), 'damaged or missing shard')} made again: {_some(repaired)}")
    for note in notes:
        complain(f"Note: {note}")


def conclude(summary: "Summary", output_format: str | None, *, list_changes: bool = False) -> None:
    """With a format, the summary is also printed as data."""
    say_remarks(summary.accounts, summary.notes, summary.repaired)
    if list_changes:
        _say_changes(summary)
    if output_format == "json":
        print_json(_as_json(summary))
    elif output_format is not None:
        rows = ((change, name) for change in _CHANGES for name in getattr(summary, change))
        print_rows(("change", "protein"), rows, output_format)

    took = duration(sum(summary.seconds.values()))
    if summary.dry_run:
        say(f"This was a dry run: {summary.database} is as it was.")
    elif summary.info is None:
        say(f"Done in {took}.")
    else:
        say(f"Done in {took}. {summary.database} holds {holdings(summary.info)}.")
        _suggest_for(summary.info)


def holdings(info: "Info") -> str:
    parts = [counted(info.proteins, "protein"), counted(info.hsps, "HSP")]
    if info.ranking is not None:
        parts += [counted(info.known, "known pair"), counted(info.predictions, "prediction")]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def suggest(*commands: Sequence[object]) -> None:
    say("\n".join(["", "Try next:", *(f"  {command_line(*words)}" for words in commands)]))


def _suggest_for(info: "Info") -> None:
    database = as_argument(info.database)
    if info.ranking is None or info.stale:
        from sprint_stream.api.settings import Ranking

        # Without them, `predict` would go back to the default settings.
        flags = Ranking.from_json(info.ranking).flags() if info.ranking else []
        suggest(["predict", database, *([] if info.known else ["KNOWN_PAIRS"]), *flags])
        return
    suggest(
        ["export", database, "--new", "--top", 20],
        ["partners", database, "NAME"],
        ["evaluate", database],
        ["report", database],
    )


def _say_changes(summary: "Summary") -> None:
    for change, verbs in _CHANGES.items():
        if names := getattr(summary, change):
            say(f"{verbs[summary.dry_run]} {counted(len(names), 'protein')}: {_some(names)}")
    if summary.unchanged:
        say(f"Already there and unchanged: {counted(summary.unchanged, 'protein')}")


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def _as_json(summary: "Summary") -> dict[str, Any]:
    return {field.name: getattr(summary, field.name) for field in fields(summary)} | {
        "info": summary.info and summary.info.as_json(),
        "accounts": [account.as_json() for account in summary.accounts],
        "seconds": dict(summary.seconds),
    }
