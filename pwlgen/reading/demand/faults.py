"""What is wrong with a file, as one message."""

from collections.abc import Iterator
from contextlib import contextmanager

from pwlgen import hooks
from pwlgen.errors import InputError
from pwlgen.limits import MAX_ITEMS

MOST_FAULTS = 1000


def together(faults: list[str]) -> InputError:
    if len(faults) == 1:
        return InputError(faults[0])
    rest = [f"And {len(faults) - MOST_FAULTS:,} more."] if len(faults) > MOST_FAULTS else []
    lines = [f"There are {len(faults):,} things to correct:", *faults[:MOST_FAULTS], *rest]
    return InputError("\n  ".join(lines))


@contextmanager
def notes_on_success() -> Iterator[None]:
    """Hold back the notes on a reading, since an error would make them moot."""
    with hooks.held_notes() as notes:
        yield
    for note in notes:
        hooks.say(note)


def check_item_count(count: int) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"There are more items than the limit of {MAX_ITEMS:,}. Split the file.")
