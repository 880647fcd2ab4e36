"""The parts of an open database."""

import sqlite3

from sprint_stream.store.known import Aliases, KnownPairs
from sprint_stream.store.predictions import Predictions
from sprint_stream.store.proteins import Proteins
from sprint_stream.store.records import Accounts, ModelArrays, Settings, Shards


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self.accounts = Accounts(connection)
        self.aliases = Aliases(connection)
        self.known = KnownPairs(connection)
        self.model = ModelArrays(connection)
        self.predictions = Predictions(connection)
        self.proteins = Proteins(connection)
        self.settings = Settings(connection)
        self.shards = Shards(connection)

    def format_version(self) -> int:
        return int(self.connection.execute("pragma user_version").fetchone()[0])
