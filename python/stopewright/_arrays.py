"""Tables and meshes, to and from the plain buffers that the native module takes and gives."""
from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy
import pandas
from numpy.typing import NDArray

from ._errors import InputError

Bytes = NDArray[numpy.uint8]

# Columns that count or name things. They are integers unless a row has none.
_COUNTS = frozenset("STOPE ORDER PERIOD ROW ID FROM TO HEADING CREW".split())


class Solid(NamedTuple):
    """A closed mesh in the mine's grid. Each row of `triangles` indexes three rows of `points`."""

    name: str
    points: NDArray[numpy.float64]
    triangles: NDArray[numpy.int32]


def _bytes_of(values: Any, kind: type) -> Bytes:
    return numpy.ascontiguousarray(values, dtype=kind).reshape(-1).view(numpy.uint8)


def _widened(column: pandas.Series) -> NDArray[numpy.float64]:
    """A single-precision 0.7 becomes 0.7, and not 0.699999988, which a rule's threshold would tell apart."""
    numbers: NDArray[numpy.float64] = column.astype(numpy.float64).to_numpy()
    narrow = getattr(column.dtype, "numpy_dtype", getattr(column.dtype, "subtype", column.dtype))
    if narrow not in (numpy.float16, numpy.float32):
        return numbers
    with numpy.errstate(all="ignore"):
        decimals = numpy.finfo(narrow).precision - 1 - numpy.floor(numpy.log10(numpy.abs(numbers)))
        scale = 10.0 ** numpy.clip(decimals, 0, 22)
        short = numpy.round(numbers * scale) / scale
        return numpy.where(short.astype(narrow) == numbers, short, numbers)


def _number_in(value: Any) -> float:
    """NaN unless it is a number. True and False are texts, as they would be in a file."""
    if isinstance(value, numpy.floating):
        return float(str(value))
    return float(value) if isinstance(value, (Real, Decimal)) and not isinstance(value, bool) else numpy.nan


def columns_of(table: pandas.DataFrame) -> Iterator[tuple[str, Bytes, Bytes, list[str]]]:
    for name, column in table.items():
        if column.dtype.kind in "iuf":
            yield str(name).strip(), _bytes_of(_widened(column), numpy.float64), numpy.empty(0, numpy.uint8), []
            continue
        try:
            picks, values = pandas.factorize(column.to_numpy(object))
        except TypeError:  # lists, shapes and the like
            picks, values = pandas.factorize(column.astype(str).to_numpy(object))
        numbers = numpy.array([numpy.nan, *map(_number_in, values)])[picks + 1]
        codes = numpy.where(numpy.isnan(numbers), picks + 1, 0)
        labels = [value.decode(errors="replace") if isinstance(value, bytes) else str(value) for value in values]
        yield str(name).strip(), _bytes_of(numbers, numpy.float64), _bytes_of(codes, numpy.uint32), labels


def table_of(rows: int, columns: list[tuple[str, bytearray, bytearray, list[str]]]) -> pandas.DataFrame:
    made: list[Any] = []
    for name, raw_numbers, raw_codes, labels in columns:
        values: NDArray[Any] = numpy.frombuffer(raw_numbers, numpy.float64)
        if raw_codes:
            codes = numpy.frombuffer(raw_codes, numpy.uint32)
            values = numpy.where(codes > 0, numpy.array([None, *labels], object)[codes], values.astype(object))
        elif name in _COUNTS and numpy.all(numpy.abs(values) < 2**53) and numpy.all(values == numpy.floor(values)):
            values = values.astype(numpy.int64)
        made.append(values)
    table = pandas.DataFrame(dict(enumerate(made)), index=pandas.RangeIndex(rows))
    table.columns = [column[0] for column in columns]
    return table


def raw_mesh(solid: tuple[str, Any, Any]) -> tuple[str, Bytes, Bytes]:
    name, points, triangles = str(solid[0]), numpy.asarray(solid[1], numpy.float64), numpy.asarray(solid[2])
    if points.shape[1:] != (3,) or triangles.shape[1:] != (3,):
        raise InputError(f"{name}: its points and its triangles need three columns each; they have the shapes "
                         f"{points.shape} and {triangles.shape}")
    if triangles.dtype.kind not in "iu" or numpy.any(triangles.astype(numpy.int32) != triangles):
        raise InputError(f"{name}: its triangles must be integers that index its points")
    return name, _bytes_of(points, numpy.float64), _bytes_of(triangles, numpy.int32)


def solid_of(name: str, points: bytearray, triangles: bytearray) -> Solid:
    return Solid(name, numpy.frombuffer(points, numpy.float64).reshape(-1, 3),
                 numpy.frombuffer(triangles, numpy.int32).reshape(-1, 3))
