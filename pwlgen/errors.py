"""The exceptions that pwlgen raises."""

from collections.abc import Iterable


class PwlgenError(Exception):
    """Base of every error that pwlgen raises on purpose."""


class InputError(PwlgenError, ValueError):
    """An argument or a file cannot be used. The message names the cause and the fix."""


class OutOfRangeError(InputError):
    """A table would hold a number that could not be read back."""


class EndlessError(InputError):
    """A lower bound reaches zero where its relative error counts."""


class SolverError(PwlgenError):
    """The result could not be computed or proved."""


class UndecidedError(SolverError):
    """The working precision does not settle a question; a higher one may."""


class PwlgenWarning(UserWarning):
    """A result may not be what the caller meant, as when a file could be read in two ways."""


def quoted(text: str) -> str:
    """Users' text for a message: short, on one line, free of control characters."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    from difflib import get_close_matches

    names = list(known)
    # One slip is a large share of a short word.
    close = get_close_matches(name[:40].lower(), names, n=1, cutoff=0.8 if name[4:] else 0.6)
    hint = f" Did you mean {close[0]}?" if close else ""
    return InputError(f"Unknown {kind} {quoted(name)}.{hint} Choose from: {', '.join(names)}.")
