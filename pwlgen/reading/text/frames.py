"""A pandas or polars frame as the CSV that it would save, so that one reader serves both.

Frames are known by their methods, and neither library is imported.
"""

import re
from collections.abc import Iterator
from typing import Any

from pwlgen import hooks

Frame = Any
CELLS_IN_A_BLOCK = 500_000
POLARS_WRITES = re.compile(r"U?Int|Float|Decimal|String|Boolean|Date|Time|Categorical|Enum|Null")


def is_frame(source: object) -> bool:
    """Tell whether this is a DataFrame, a Series or a LazyFrame."""
    methods = ("to_csv", "write_csv", "sink_csv", "to_frame")
    return any(hasattr(type(source), method) for method in methods)


def _flat(frame: Frame) -> Frame:
    """Return a pandas frame with one row of names, and with its index as columns if it is data."""
    if frame.columns.nlevels > 1:
        # A pivot repeats the name of its values above every column.
        levels = [frame.columns.get_level_values(i) for i in range(frame.columns.nlevels)]
        telling = [level for level in levels if level.nunique() > 1] or levels[-1:]
        parts = zip(*(map(str, level) for level in telling), strict=True)
        frame = frame.set_axis(["/".join(filter(None, names)) for names in parts], axis=1)
    index = frame.index
    row_numbers = index.name is None and index.dtype.kind in "iu"
    if row_numbers or all(name is not None and name in frame.columns for name in index.names):
        return frame
    names = ["" if name is None else str(name) for name in index.names]
    return frame.reset_index(names=names, allow_duplicates=True)


def _writable(frame: Frame) -> Frame:
    """Return a polars frame with text for what it cannot write, such as durations and lists."""
    return frame.with_columns(
        type(column)(
            column.name, [None if cell is None else str(cell)[:100] for cell in column.to_list()]
        )
        for column in frame
        if not POLARS_WRITES.match(str(column.dtype))
    )


def row_names(source: object) -> list[str]:
    """Return the labels of a pandas index, if they tell its rows apart and are not 0, 1, 2..."""
    index: Any = getattr(source, "index", ()) if hasattr(type(source), "to_csv") else ()
    if all(str(label) == str(i) for i, label in enumerate(index)) or not index.is_unique:
        return []
    levels = (index.get_level_values(i).astype(str) for i in range(index.nlevels))
    return ["/".join(map(str, parts)) for parts in zip(*levels, strict=True)]


def frame_blocks(frame: Frame, share: float) -> Iterator[str]:
    """Yield a frame as comma-separated text, its header first, as this share of the progress."""
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    if hasattr(type(frame), "to_frame"):
        frame = frame.to_frame()
    from_pandas = hasattr(type(frame), "to_csv")
    if from_pandas:
        frame = _flat(frame)
    height = CELLS_IN_A_BLOCK // max(1, len(frame.columns)) + 1
    for start in range(0, max(1, len(frame)), height):
        hooks.advance(share * start / max(1, len(frame)))
        if from_pandas:
            yield frame.iloc[start : start + height].to_csv(index=False, header=not start)
        else:
            yield _writable(frame.slice(start, height)).write_csv(include_header=not start)
