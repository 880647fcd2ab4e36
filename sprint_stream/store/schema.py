"""The stored format. Views are public; tables, which start with an underscore, are private.

A protein's id is its slot in the index. A later format is a further migration, never a change to
one that has been released.
"""

import sqlite3
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

APPLICATION_ID = int.from_bytes(b"SPRT", "big")
FORMAT_VERSION = 1

_TABLES = (
    "create table _settings (key text primary key, json text not null)",
    # Retired slots stay here, so that any shard can be made again.
    "create table _sequences (id integer primary key, sequence text not null)",
    """create table _proteins (
        id integer primary key,
        name text not null unique,
        gene text,
        description text not null,
        length integer not null,
        set_name text not null,
        aliases text not null
    )""",
    "create index _proteins_by_gene on _proteins (gene)",
    """create table _shards (
        id integer primary key,
        name text not null,
        hsps integer not null,
        checksum text not null,
        recipe text not null
    )""",
    "create table _aliases (name text not null, other text not null)",
    # A mention is the names that a file gave for one protein, joined by tabs. `protein` is the id
    # that they lead to at present: -1 if they fit none, -2 if they fit several.
    """create table _mentions (
        id integer primary key,
        names text not null unique,
        protein integer not null default -1
    )""",
    # Pairs of mentions.
    "create table _known (a integer, b integer, primary key (a, b)) without rowid",
    "create table _accounts (id integer primary key, kind text not null, json text not null)",
    """create table _model (
        name text primary key,
        dtype text not null,
        shape text not null,
        data blob not null
    )""",
    # `a` has the lesser name.
    """create table _predictions (
        rank integer primary key,
        a integer not null,
        b integer not null,
        score real not null,
        known integer not null,
        confidence real
    )""",
)

PREDICTION_INDEXES = {"_predictions_by_a": "a, b", "_predictions_by_b": "b"}

_VIEWS = {
    "proteins": """
        select name, gene, description, length, sequence, set_name as "set"
        from _proteins join _sequences using (id)""",
    "predictions": """
        select rank, a.name as protein_a, b.name as protein_b, score, known, confidence,
            a.gene as gene_a, b.gene as gene_b
        from _predictions as pair
        join _proteins as a on a.id = pair.a
        join _proteins as b on b.id = pair.b""",
    "partners": """
        select protein_a as protein, protein_b as partner, rank, score, known, confidence,
            gene_a as gene, gene_b as partner_gene
        from predictions
        union all
        select protein_b, protein_a, rank, score, known, confidence, gene_b, gene_a
        from predictions where protein_a != protein_b""",
    "unmatched": """
        select substr(names, 1, instr(names || char(9), char(9)) - 1) as name,
            case protein when -1 then 'no such protein' else 'several proteins' end as reason,
            count(*) as pairs
        from (select a as id from _known union all select b from _known where b != a)
        join _mentions using (id)
        where protein < 0
        group by 1, 2""",
    "accounts": """
        select json_extract(account.json, '$.source') as source, kind,
            json_extract(account.json, '$.format') as format,
            case when tally.path = '$' then 'kept'
                when tally.path like '%left_out%' then 'left out' else 'note' end as outcome,
            case when tally.path != '$' then json_extract(tally.value, '$.reason') end as reason,
            case when tally.path = '$' then tally.value
                else json_extract(tally.value, '$.count') end as count,
            case when tally.path != '$' then json_extract(tally.value, '$.examples') end as examples
        from _accounts as account, json_tree(account.json) as tally
        where tally.fullkey = '$.kept' or (tally.type = 'object' and tally.parent is not null)""",
}


def index_predictions(connection: sqlite3.Connection) -> None:
    for name, columns in PREDICTION_INDEXES.items():
        connection.execute(f"create index {name} on _predictions ({columns})")


def restore_views(connection: sqlite3.Connection) -> None:
    """Puts back those that a user has dropped."""
    for name, query in _VIEWS.items():
        connection.execute(f"create view if not exists {name} as {query}")


def format_1(database: "Database") -> None:
    for statement in _TABLES:
        database.execute(statement)
    index_predictions(database.conn)
    for name, query in _VIEWS.items():
        database.create_view(name, query)
    database.execute(f"pragma application_id = {APPLICATION_ID}")
    database.execute("pragma user_version = 1")


def migrate(connection: sqlite3.Connection) -> None:
    """Brings an empty or older database to the present format."""
    # Imported only here, since it loads pandas wherever that is installed.
    from sqlite_utils import Database, Migrations

    migrations = Migrations("sprint-stream")
    migrations()(format_1)
    migrations.apply(Database(connection, execute_plugins=False))
