"""Errors that a user can act on. Each message says what is wrong, where, and what to do."""


class SprintError(Exception):
    """The base of every error that sprint-stream raises on purpose."""


class InputError(SprintError):
    """A file, a name or a setting cannot be used as given."""


class ResourceError(SprintError):
    """Memory, disk, a cluster or an optional package is lacking."""


class DatabaseError(SprintError):
    """The database or its index cannot be opened, read or changed."""


class BusyError(DatabaseError):
    """Another command is changing the database."""
