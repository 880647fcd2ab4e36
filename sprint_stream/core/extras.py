"""Optional dependencies."""

from importlib.util import find_spec

from sprint_stream.core.errors import ResourceError

_MODULES = {"dask": "distributed", "learn": "sklearn", "plot": "matplotlib"}


def has_extra(extra: str) -> bool:
    try:
        return find_spec(_MODULES[extra]) is not None
    except ImportError:
        return False


def require_extra(extra: str, feature: str) -> None:
    if not has_extra(extra):
        raise ResourceError(
            f"{feature} needs the extra sprint-stream[{extra}]. "
            f'Install it from the source folder with: pip install ".[{extra}]"'
        )
