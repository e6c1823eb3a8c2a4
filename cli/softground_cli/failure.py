"""How the command ends when it cannot do its work."""

from enum import IntEnum


class Exit(IntEnum):
    FAILED = 1
    """The job or calculation ran and failed, or a server could not start."""
    USAGE = 2
    """The command line or a setting is wrong."""
    REFUSED = 3
    """The input is unreadable or impossible."""
    UNAVAILABLE = 4
    """The server cannot be reached, or refuses the caller."""


class CommandError(Exception):
    """Shown as one line on standard error. Its own text is a `Message`, to be translated."""

    def __init__(self, message: str, code: Exit = Exit.FAILED) -> None:
        super().__init__(message)
        self.message = message
        self.code = code
