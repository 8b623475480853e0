"""Finding the columns that the user names: by name, by position, or as FIRST..LAST."""

from collections.abc import Sequence

from pwlgen.errors import InputError, quoted
from pwlgen.reading.text.sheet import name_key, position_of


class Finder:
    """Looks up a header whose first cell has the position `first`. Results count from 0."""

    def __init__(self, header: Sequence[str], first: int = 1) -> None:
        self._header, self._first = header, first
        self._names = [name or str(position) for position, name in enumerate(header, first)]
        self._with_key: dict[str, list[int]] = {}
        for i, name in enumerate(header):
            self._with_key.setdefault(name_key(name), []).append(i)

    def one(self, name: str) -> int:
        """Return the column that has this name, or else this position."""
        found = self._with_key.get(name_key(name), [])
        if len(found) == 1:
            return found[0]
        return position_of("column", name, self._names, self._first)

    def key(self, name: str) -> int:
        """Return a key column, as `one` does. Among numbered periods, a number is a position."""
        for i, cell in enumerate(self._header):
            if name == str(i + self._first) and not cell.isdigit():
                return i
        return self.one(name)

    def run(self, name: str) -> list[int]:
        """Return the columns from FIRST to LAST for FIRST..LAST, unless one has that very name."""
        first, dots, last = name.partition("..")
        if name_key(name) in self._with_key or not dots:
            return [self.one(name)]
        if not (first.strip() and last.strip()):
            raise InputError(f"{quoted(name)} lacks an end. Write --column FIRST..LAST.")
        start, end = self.one(first), self.one(last)
        if start > end:
            raise InputError(f"{quoted(name)} runs backward. Write {quoted(f'{last}..{first}')}.")
        return list(range(start, end + 1))
