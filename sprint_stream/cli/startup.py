"""Changes to the process, which a command may make and a library may not."""

import os
import sys
from importlib import import_module
from pathlib import Path


def replace_closed_streams() -> None:
    """A daemon may start us without them, and `print` would then put messages among the data."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


def load_sqlite_utils_without_pandas() -> None:
    """sqlite-utils imports pandas wherever it finds it, only to know its type of timestamp.

    That takes longer than indexing a small input, and its memory counts against `--memory`.
    """
    if "pandas" in sys.modules:
        return
    # None makes the import fail, as if pandas were not installed.
    sys.modules["pandas"] = None  # type: ignore[assignment]
    try:
        import_module("sqlite_utils")
    finally:
        del sys.modules["pandas"]
