"""A column of cells, held in a file's text, in NumPy or in Polars, which is loaded only for its own data."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairwright.kernels import _cells
from pairwright.model.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    import polars as pl

_LONGEST_CELL = (1 << _cells.LENGTH_BITS) - 1


def first_seen(keys: Ints) -> tuple[Ints, Ints]:
    """Number the distinct keys in order of appearance. Return each row's number, and each number's first row.

    >>> [part.tolist() for part in first_seen(np.array([70, 5, 70, 10**12]))]
    [[0, 1, 0, 2], [0, 1, 3]]
    """
    rows = np.arange(len(keys), dtype=np.int32)
    if not len(keys):
        return rows, rows
    keys = keys.view(np.int64) if keys.dtype == np.uint64 else keys.astype(np.int64, copy=False)
    low, high = int(keys.min()), int(keys.max())
    direct = high - low < 2 * len(keys)
    if direct:
        size, slots = high - low + 1, keys - low if low else keys
    else:  # Fibonacci hashing; keys that lose their slot to another are sorted below
        bits = len(keys).bit_length()
        mixed = keys.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        mixed >>= np.uint64(64 - bits)
        size, slots = 1 << bits, mixed.view(np.int64)
    owner = np.full(size, len(keys), np.int32)
    np.minimum.at(owner, slots, rows)
    leader = owner.take(slots)
    if not direct:
        lost = np.flatnonzero(keys.take(leader) != keys)
        _, start, which = np.unique(keys[lost], return_index=True, return_inverse=True)
        leader[lost] = lost[start][which]
    first = np.flatnonzero(leader == rows)
    rows[first] = np.arange(len(first))
    return rows.take(leader), first


def combine(parts: list[Ints]) -> tuple[Ints, Ints]:
    """Do as `first_seen` for keys made of several codes, each at least -1."""
    codes, first = first_seen(parts[0])
    for part in parts[1:]:
        codes, first = first_seen(codes.astype(np.int64) * (int(part.max(initial=0)) + 2) + part)
    return codes, first


def is_blank(cell: object) -> bool:
    """Tell whether a cell is empty. Python's tables use NaN for that."""
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float | np.floating) and bool(cell != cell))


class Column(ABC):
    """The cells of one column. `typed` says that they are stored as numbers."""

    __slots__ = ()  # a table may have a column for each of a million scenarios
    typed = False

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, rows: Ints) -> "Column": ...

    @abstractmethod
    def cells(self) -> list[Any]:
        """Return the cells as Python values."""

    @abstractmethod
    def distinct(self) -> tuple[Ints, list[Any]]:
        """Return a code for each cell, and the value of each code in order of appearance."""

    @abstractmethod
    def floats(self, comma: bool = False) -> Floats:
        """Return a new array of the plainly written numbers, with NaN for every other cell."""

    def blank(self) -> Bools:
        codes, values = self.distinct()
        return np.array([is_blank(value) for value in values], dtype=bool)[codes]

    def starts_with(self, letter: str) -> Bools:
        return np.array([isinstance(cell, str) and cell.startswith(letter) for cell in self.cells()], bool)

    def cell(self, row: int) -> Any:
        return self.take(np.array([row])).cells()[0]


class ArrayColumn(Column):
    """Numbers, or any Python objects."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.typed = array.dtype.kind in "biuf"
        if (
            array.dtype.kind in "mM" and np.datetime_data(array.dtype)[0] == "ns"
        ):  # Python's times are too coarse
            array = np.fromiter(array, object, len(array))
        self.array = array if self.typed else array.astype(object, copy=False)

    def __len__(self) -> int:
        return len(self.array)

    def take(self, rows: Ints) -> Column:
        return ArrayColumn(self.array[rows])

    def cells(self) -> list[Any]:
        return self.array.tolist()

    def distinct(self) -> tuple[Ints, list[Any]]:
        if self.typed:
            is_float = self.array.dtype.kind == "f"
            keys = (self.array.astype(np.float64) + 0.0).view(np.int64) if is_float else self.array
            codes, first = first_seen(keys)
            return codes, self.array[first].tolist()
        cells = self.cells()
        values = list(dict.fromkeys(cells))
        code = dict(zip(values, range(len(values)), strict=True))
        return np.fromiter(map(code.__getitem__, cells), np.int32, len(cells)), values

    def floats(self, comma: bool = False) -> Floats:
        if self.typed:
            return self.array.astype(np.float64)
        cells = self.cells()
        kinds = set(map(type, cells))
        if kinds <= {int, float} or (kinds == {str} and not comma and "_" not in "".join(cells)):
            try:
                return self.array.astype(np.float64)
            except (ValueError, OverflowError):
                pass
        return np.array([_plain_number(cell, comma) for cell in cells], dtype=np.float64)

    def blank(self) -> Bools:
        if self.typed:
            return self.array != self.array
        return np.fromiter(map(is_blank, self.cells()), bool, len(self))


def objects(cells: Collection[Any]) -> ArrayColumn:
    """Return a column of these values. A tuple stays one value."""
    return ArrayColumn(np.fromiter(cells, object, len(cells)))


def _plain_number(cell: Any, comma: bool) -> float:
    if isinstance(cell, str):
        if not cell or "_" in cell or (comma and "." in cell):
            return np.nan
        cell = cell.replace(",", ".") if comma else cell
    elif isinstance(cell, complex | np.complexfloating | np.ndarray | np.datetime64 | np.timedelta64):
        return np.nan
    try:
        return float(cell)
    except OverflowError:
        return float(np.finfo(np.float64).max)
    except (ValueError, TypeError):
        return np.nan


class FileColumn(Column):
    """Cells that are still in the text of their file. Each of `places` holds a cell's start and length."""

    __slots__ = ("data", "places")

    def __init__(self, data: bytes, places: NDArray[np.uint64]) -> None:
        self.data = data
        self.places = places

    @classmethod
    def ending_at(cls, data: bytes, ends: Ints) -> "FileColumn":
        """Return the cells that lie between these separators, the first from the start of the text."""
        starts = np.append(0, ends[:-1] + 1)
        lengths = np.minimum(ends - starts, _LONGEST_CELL)
        return cls(data, (starts << _cells.LENGTH_BITS | lengths).view(np.uint64))

    def __len__(self) -> int:
        return len(self.places)

    def take(self, rows: Ints) -> Column:
        return FileColumn(self.data, self.places[rows])

    def cells(self) -> list[Any]:
        return _cells.strings(self.data, self.places)

    def distinct(self) -> tuple[Ints, list[Any]]:
        return _cells.distinct(self.data, self.places)

    def floats(self, comma: bool = False) -> Floats:
        return _cells.numbers(self.data, self.places, "," if comma else ".")

    def starts_with(self, letter: str) -> Bools:
        if letter.encode() not in self.data:
            return np.zeros(len(self), bool)
        return (self._first_bytes() == ord(letter)) & ~self.blank()

    def _first_bytes(self) -> Ints:
        starts = self.places >> _cells.LENGTH_BITS
        return np.frombuffer(self.data, np.int8).take(starts.view(np.int64), mode="clip")

    def blank(self) -> Bools:
        blank = self.places & _LONGEST_CELL == 0
        doubtful = np.flatnonzero(
            (self._first_bytes() <= ord(" ")) & ~blank
        )  # a space, or a letter beyond ASCII
        blank[doubtful] = Column.blank(self.take(doubtful))
        return blank


class TextColumn(Column):
    """A Polars series of strings."""

    def __init__(self, series: "pl.Series") -> None:
        self.series = series

    def __len__(self) -> int:
        return len(self.series)

    def take(self, rows: Ints) -> Column:
        return TextColumn(self.series.gather(rows))

    def cells(self) -> list[Any]:
        return self.series.to_list()

    def distinct(self) -> tuple[Ints, list[Any]]:
        codes, first = first_seen(self.series.hash().to_numpy())
        values = self.series.gather(first)
        if not values.gather(codes).eq_missing(self.series).all():  # two texts with one hash
            return objects(self.cells()).distinct()
        return codes, values.to_list()

    def floats(self, comma: bool = False) -> Floats:
        text = self.series
        if comma:
            text = text.str.replace(".", "?", literal=True).str.replace(",", ".", literal=True)
        numbers = text.cast(float, strict=False)
        if numbers.null_count() > text.null_count():
            numbers = text.str.strip_chars().cast(float, strict=False)
        return numbers.to_numpy(writable=True)

    def blank(self) -> Bools:
        blank = (self.series < "!").fill_null(True)  # all that start with a space, and much faster to find
        if blank.any():
            blank = (self.series.str.strip_chars() == "").fill_null(True)
        return blank.to_numpy()


class LookupColumn(Column):
    """Row `r` holds the cell `codes[r]` of `values`, or nothing where the code is -1."""

    def __init__(self, codes: Ints, values: Column | list[Any]) -> None:
        self.codes = codes
        self.values = values if isinstance(values, Column) else objects(values)

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: Ints) -> Column:
        return LookupColumn(self.codes[rows], self.values)

    def cells(self) -> list[Any]:
        filled = iter(self.values.take(self.codes[self.codes >= 0]).cells())
        return [None if code < 0 else next(filled) for code in self.codes.tolist()]

    def distinct(self) -> tuple[Ints, list[Any]]:
        codes, first = first_seen(np.append(self.values.distinct()[0], -1)[self.codes])
        return codes, self.take(first).cells()

    def floats(self, comma: bool = False) -> Floats:
        if len(self) < len(self.values):
            return objects(self.cells()).floats(comma)
        return np.append(self.values.floats(comma), np.nan)[self.codes]


def concatenated(columns: Sequence[Column]) -> Column:
    """Return one column with the cells of all these, so that a step need not be repeated for each."""
    parts: Sequence[Any] = columns
    kinds = set(map(type, parts))
    if len(parts) == 1:
        return parts[0]
    if kinds == {FileColumn} and all(part.data is parts[0].data for part in parts):
        return FileColumn(parts[0].data, np.concatenate([part.places for part in parts]))
    if kinds == {ArrayColumn} and len({part.array.dtype for part in parts}) == 1:
        return ArrayColumn(np.concatenate([part.array for part in parts]))
    if kinds == {TextColumn}:
        import polars as pl

        return TextColumn(pl.concat([part.series for part in parts], rechunk=True))
    return objects([cell for part in parts for cell in part.cells()])


def from_series(series: "pl.Series") -> Column:
    """Wrap a Polars series of any type."""
    import polars as pl

    kind = series.dtype
    if kind.is_float() or (
        kind.is_integer() and "128" not in type(kind).__name__ and not series.null_count()
    ):
        return ArrayColumn(series.to_numpy())
    if kind in (pl.String, pl.Categorical, pl.Enum):
        return TextColumn(
            series.alias("").cast(pl.String)
        )  # Polars would take a name such as * for a pattern
    if getattr(kind, "time_unit", None) == "ns" and (series.alias("").to_physical() % 1000 != 0).any():
        return objects([None if np.isnat(time) else time for time in series.to_numpy()])
    return objects(series.to_list())
