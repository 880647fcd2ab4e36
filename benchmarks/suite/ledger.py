"""Results that accumulate in a JSON file, so that parts can be run at different times."""

import json
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from sprint_stream.core.files import written_whole


class Ledger:
    """Each entry has a name, and belongs to the part that was running when it was made."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.part = ""
        self._entries: dict[str, Any] = json.loads(path.read_text()) if path.exists() else {}

    def __getitem__(self, name: str) -> Any:
        return self._entries[name]["value"]

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def values(self) -> dict[str, Any]:
        return {name: self[name] for name in self._entries}

    def once(self, name: str, compute: Callable[[], Any]) -> Any:
        """The entry of this name, computed and saved only if there is none."""
        if name not in self._entries:
            print(f"{name}...", file=sys.stderr, flush=True)
            self._entries[name] = {"part": self.part, "value": compute()}
            self._save()
        return self[name]

    def forget(self, parts: Collection[str]) -> None:
        self._entries = {
            n: entry for n, entry in self._entries.items() if entry["part"] not in parts
        }
        self._save()

    def _save(self) -> None:
        with written_whole(self.path) as file:
            file.write(json.dumps(self._entries, indent=1).encode())
