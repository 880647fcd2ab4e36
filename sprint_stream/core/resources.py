"""What a stage may use."""

from dataclasses import dataclass
from pathlib import Path

MB = 1_000_000


@dataclass(frozen=True)
class Resources:
    """No result depends on any of these."""

    # Bytes for the stage's own arrays and mapped pages: the user's budget less what the process
    # already holds.
    memory: int
    threads: int
    # A folder that is this command's alone, and that its owner removes afterwards.
    scratch: Path
    # An instruction set from `defaults.BACKENDS`. Each process resolves "auto" for its own CPU.
    backend: str = "auto"
