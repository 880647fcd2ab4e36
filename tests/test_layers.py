"""Holds the imports against the layers of docs/architecture.md."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "sprint_stream"

# Each may import those on later lines.
LAYERS = [
    {"cli", "compat"},
    {"api"},
    {"evaluation", "store"},
    {"formats"},
    {"ranking"},
    {"scoring"},
    {"indexing"},
    {"_kernels", "sampling"},
    {"core"},
]
ONLY_FOR = {
    "sprint_stream._kernels": {"_kernels", "indexing", "ranking", "scoring"},
    "click": {"cli"},
    "rich": {"cli"},
    "sqlite3": {"store"},
    "sqlite_utils": {"store"},
}


def imports():
    """Each import within a layer, late ones too, as `(file, layer, dotted name)`."""
    for path in PACKAGE.glob("*/**/*.py"):
        file = path.relative_to(PACKAGE)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{file} has a relative import"
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((file, file.parts[0], prefix + alias.name) for alias in node.names)


def test_imports_go_downwards():
    depth = {layer: line for line, layers in enumerate(LAYERS) for layer in layers}
    assert {layer for _, layer, _ in imports()} <= set(depth)
    upwards = []
    for file, layer, name in imports():
        package, _, rest = name.partition(".")
        # The package's own names are those of the API.
        target = rest.partition(".")[0] if rest.partition(".")[0] in depth else "api"
        if package == "sprint_stream" and target != layer and depth[target] <= depth[layer]:
            upwards.append(f"{file}: {name}")
    assert upwards == []


def test_kernels_terminal_and_sql_stay_in_their_layers():
    strays = [
        f"{file}: {name}"
        for file, layer, name in imports()
        for module, layers in ONLY_FOR.items()
        if f"{name}.".startswith(f"{module}.") and layer not in layers
    ]
    assert strays == []
