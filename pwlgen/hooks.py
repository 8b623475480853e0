"""Notes and progress, for a caller who asks for them."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from pwlgen.errors import PwlgenWarning

T = TypeVar("T")


class Note(NamedTuple):
    """One thing to tell the user. Notes of the same `kind` can be summed up in one."""

    text: str
    kind: str
    level: str = "Note"
    in_python: bool = False
    """Whether it is also a Python warning, which is seen without `watch`."""

    def __str__(self) -> str:
        return f"{self.level}: {self.text}"


class _Listener(NamedTuple):
    note: Callable[[str], object] | None = None
    progress: Callable[[str, float], object] | None = None
    held: list[Note] | None = None
    task: str = ""
    start: float = 0
    share: float = 1
    """The current step covers this much of the task, from `start`."""


_listener: ContextVar[_Listener | None] = ContextVar("listener", default=None)


@contextmanager
def _listening(listener: _Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def watch(
    *,
    note: Callable[[str], object] | None = None,
    progress: Callable[[str, float], object] | None = None,
) -> Iterator[None]:
    """Within the block, `note(text)` gets what the command line would say on standard error, and
    `progress(task, share)` how far the work has come, from 0 to 1."""
    with _listening(_Listener(note, progress)):
        yield


def note(text: str, *, kind: str = "") -> None:
    """Tell the user a fact about the work. Without a `kind`, only the same text is its like."""
    say(Note(text, kind or text))


def warning(text: str, *, kind: str = "", in_python: bool = True) -> None:
    """Tell the user that a result may not be what was meant."""
    say(Note(text, kind or text, "Warning", in_python))


def say(record: Note) -> None:
    """Pass a note on: to the block that holds notes back, if there is one, or else to the user."""
    listener = _listener.get() or _Listener()
    if listener.held is not None:
        listener.held.append(record)
        return
    if listener.note:
        listener.note(str(record))
    if record.in_python:
        warnings.warn(record.text, PwlgenWarning, stacklevel=_frames_to_caller())


def _frames_to_caller() -> int:
    """The stack level, for `say`, of the first line outside this package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in (
        "pwlgen",
        "contextlib",
    ):
        frame, level = frame.f_back, level + 1
    return level


def advance(done: float) -> None:
    """Say what share of the current step is done."""
    if (listener := _listener.get()) and listener.progress and listener.task:
        listener.progress(listener.task, listener.start + listener.share * done)


@contextmanager
def step(task: str, start: float = 0, share: float = 1) -> Iterator[None]:
    """A part of the current step, or else of a new task with this name."""
    if outer := _listener.get():
        start, share = outer.start + outer.share * start, outer.share * share
    with _listening(outer and outer._replace(task=outer.task or task, start=start, share=share)):
        advance(0)
        yield
        advance(1)


def along(items: Sequence[T], start: float = 0, share: float = 1) -> Iterator[T]:
    """The items of a long loop, which is this part of the current step."""
    stride = len(items) // 100 + 1
    for index in range(0, len(items), stride):
        advance(start + share * index / len(items))
        yield from items[index : index + stride]


def each(
    task: str, work: Callable[..., T], inputs: Sequence[object], weights: Sequence[int] = ()
) -> list[T]:
    """Do the work for each input, as steps of one task."""
    weights = weights or [1] * len(inputs)
    results, done, total = [], 0, sum(weights)
    for value, weight in zip(inputs, weights, strict=True):
        with step(task, done / total, weight / total):
            results.append(work(value))
        done += weight
    return results


def wants_notes() -> bool:
    listener = _listener.get() or _Listener()
    return listener.note is not None or listener.held is not None


@contextmanager
def held_notes() -> Iterator[list[Note]]:
    """Collect the notes of a block, so that many like them can be said once."""
    notes: list[Note] = []
    with _listening((_listener.get() or _Listener())._replace(held=notes)):
        yield notes
