"""The command line that both benchmarks have."""

import argparse
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from suite.datasets import DEFAULT_DATA
from suite.ledger import Ledger

# A part's name, what it measures, and its function.
Parts = Mapping[str, tuple[str, Callable[[Any], None]]]


def absolute(text: str) -> Path:
    return Path(text).resolve()


def new_parser(description: str | None, parts: Parts) -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:18}{what}" for name, (what, _) in parts.items())
    parser = argparse.ArgumentParser(
        description=description,
        epilog=f"parts:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )

    def part(name: str) -> str:
        if name not in parts:
            parser.error(f"there is no part {name}. Choose from: {', '.join(parts)}")
        return name

    parser.add_argument("parts", nargs="*", type=part, metavar="PART", help="default: all")
    parser.add_argument("--work", type=absolute, required=True, help="for databases and results")
    parser.add_argument("--data", type=absolute, default=DEFAULT_DATA, help="the public data")
    parser.add_argument("--again", action="store_true", help="forget these parts' results first")
    parser.add_argument("--print", action="store_true", help="run nothing; print the results")
    return parser


def run_parts(names: Sequence[str], parts: Parts, ledger: Ledger, context: Any) -> int:
    """Returns the exit status. One part's failure does not cost the hours of the others."""
    failed = []
    for name in names:
        ledger.part = name
        try:
            parts[name][1](context)
        except Exception:
            traceback.print_exc()
            failed.append(name)
    if failed:
        print(f"These parts failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0
