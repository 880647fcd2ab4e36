"""What is in a database. This needs only its file."""

from pathlib import Path

from sprint_stream.api.folder import folder_bytes, index_folder
from sprint_stream.api.options import FilePath
from sprint_stream.api.results import Info
from sprint_stream.formats.account import Account
from sprint_stream.store.connections import snapshot
from sprint_stream.store.store import Store


def info(database: FilePath) -> Info:
    """Says what is in the database, how it was made, and how much disk it takes."""
    path = Path(database)
    with snapshot(path) as connection:
        return describe(path, Store(connection))


def describe(path: Path, store: Store) -> Info:
    settings = store.settings
    counts, predictions = settings["counts"], settings["predictions"]
    proteins, residues = store.proteins.totals()
    return Info(
        database=path,
        format_version=store.format_version(),
        proteins=proteins,
        residues=residues,
        hsps=counts["hsps"],
        known=counts["known"],
        unmatched=counts["unmatched"],
        predictions=0 if predictions is None else predictions["rows"],
        stale=predictions is not None and predictions["key"] is None,
        sets=store.proteins.sets(),
        method={name: value for name, value in settings["method"].items() if name != "scores"},
        ranking=settings["ranking"],
        model=settings["model"],
        shards=len(store.shards.read()),
        imported=counts["imported"],
        database_bytes=path.stat().st_size,
        index_bytes=folder_bytes(index_folder(path)),
        accounts=tuple(map(Account.from_json, store.accounts.read())),
    )
