"""Savings that a library may not make, since its process belongs to someone else."""

import sys
from importlib import import_module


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
