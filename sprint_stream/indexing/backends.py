"""The choice of instruction set."""

from sprint_stream._kernels.lanes import runs_here
from sprint_stream.core.defaults import BACKENDS
from sprint_stream.core.errors import InputError


def available_backends() -> list[str]:
    """Those that this CPU can run, the fastest first."""
    return [backend for backend in BACKENDS if runs_here(backend)]


def resolve_backend(backend: str) -> str:
    available = available_backends()
    if backend == "auto":
        return available[0]
    if backend not in available:
        raise InputError(
            f"This processor cannot run --backend {backend}. "
            f"Leave the flag out, or choose from: {', '.join(available)}."
        )
    return backend
