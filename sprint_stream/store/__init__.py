"""The database: the one source of truth, and the only place with SQL.

A command that writes does all its work inside one transaction (`connections`), and reads its own
new state back from it. So it holds little in memory, readers see the old state until it commits,
and a kill changes nothing. `schema` has the tables and views, and `store` gathers their accessors.
"""
