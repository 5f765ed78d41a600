"""Errors whose messages are written for the user."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and what to do."""


class OutputError(OSError):
    """A result could not be saved. Earlier files are untouched."""


class CancelledError(Exception):
    """The user stopped the run."""
