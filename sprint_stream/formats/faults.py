"""Faults that need not end a read at once, so that a user can mend them all in one go."""

from types import TracebackType
from typing import Self

from sprint_stream.core.errors import InputError

MAX_FAULTS = 200


class Faults:
    """Raises each fault as it comes or, with `collect`, all as one error when its block ends."""

    def __init__(self, *, collect: bool = False) -> None:
        self._collect = collect
        self._messages: list[str] = []

    def add(self, message: str) -> None:
        if not self._collect:
            raise InputError(message)
        if len(self._messages) >= MAX_FAULTS:
            raise InputError("There are more. Mend these first.")
        self._messages.append(message)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if not self._messages or not (error is None or isinstance(error, InputError)):
            return
        messages = self._messages + ([str(error)] if error else [])
        if len(messages) == 1:
            raise InputError(messages[0])
        raise InputError("\n  ".join(["The input has these faults:", *messages])) from None
