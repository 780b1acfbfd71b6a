"""A call's arguments, as the order that the native module carries out."""
from __future__ import annotations

import datetime
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Union

import numpy
import pandas

from . import _native
from ._arrays import columns_of, raw_mesh
from ._errors import InputError
from ._result import Result

File = Union[str, "os.PathLike[str]"]
Job = Union[File, Mapping[str, Any]]
Results = Union[File, Result]
Solids = Union[Results, Iterable[tuple[str, Any, Any]]]

_TABLE_KEYS = ("model.file", "sequence.table", "plan.tasks", "plan.links")


class Settings:
    """Turns values into the text of a job, and sets aside the tables that stand in place of files."""

    def __init__(self) -> None:
        self.tables: dict[str, pandas.DataFrame] = {}

    def text_of(self, value: Any, key: str = "") -> str:
        # What is set later replaces a table as it would a file.
        self.tables = {own: table for own, table in self.tables.items() if not f"{own}.".startswith(f"{key}.")}
        return json.dumps(self._plain(value, key), ensure_ascii=False)

    def _plain(self, value: Any, key: str) -> Any:
        if isinstance(value, pandas.DataFrame):
            if key not in _TABLE_KEYS:
                raise InputError(f"{key}: a table can stand only for {', '.join(_TABLE_KEYS)}")
            self.tables[key] = value
            return f"the table for {key}"
        if isinstance(value, Mapping):
            return {str(name): self._plain(item, f"{key}.{name}".lstrip(".").lower()) for name, item in value.items()}
        if isinstance(value, (numpy.ndarray, numpy.generic, pandas.Series)):
            value = value.tolist()
        if isinstance(value, (list, tuple, range)):
            return [self._plain(item, f"{key}.{n}") for n, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.path.abspath(value)
        if isinstance(value, datetime.date):
            return value.strftime("%Y-%m-%d")
        if value is None or isinstance(value, (str, int, float)):
            return value
        raise InputError(f"{key}: a job cannot hold a {type(value).__name__}; give a number, a text, a list or a dict")


def drawing_of_results(results: Results, name: str) -> _native.Drawing:
    if isinstance(results, Result):
        return results._outcome.as_drawing(f"the result given as {name}")
    if not isinstance(results, (str, os.PathLike)):
        raise TypeError(f"{name} is a result or the path of its folder, not a {type(results).__name__}")
    return _native.Drawing(os.path.abspath(results), None)


def drawing_of(solids: Solids, name: str) -> _native.Drawing:
    if isinstance(solids, (str, os.PathLike, Result)):
        return drawing_of_results(solids, name)
    given = [] if isinstance(solids, Mapping) else list(solids)
    if not given or not all(isinstance(solid, (tuple, list)) and len(solid) == 3 for solid in given):
        raise InputError(f"{name}: give a file, or a list with a (name, points, triangles) for each solid")
    return _native.Drawing(name, [raw_mesh(solid) for solid in given])


def order_for(command: str, job: Job | None, model: File | pandas.DataFrame | None,
              changes: Mapping[str, Any] | None) -> tuple[_native.Order, pandas.Index | None]:
    """With the model's index, if that comes as a table. Results hold their own job, so diff needs only its folder."""
    settings = Settings()
    if command == "diff":
        folder = os.path.dirname(os.path.abspath(job)) if isinstance(job, (str, os.PathLike)) else ""
        order = _native.Order(command, folder, None)
    elif isinstance(job, Mapping):
        order = _native.Order(command, os.getcwd(), settings.text_of(job))
    elif isinstance(job, (str, os.PathLike)):
        order = _native.Order(command, os.path.abspath(job), None)
    else:
        raise TypeError(f"a job is a dict or the path of a file, not a {type(job).__name__}")
    pairs = list((changes or {}).items())
    if model is not None:
        if not isinstance(model, (pandas.DataFrame, str, os.PathLike)):
            raise TypeError(f"a model is a pandas table or the path of a file, not a {type(model).__name__}")
        pairs.append(("model.file", model if isinstance(model, pandas.DataFrame) else os.path.abspath(model)))
    order.overrides = [f"{key}={settings.text_of(value, key.lower())}" for key, value in pairs]
    for key, table in settings.tables.items():
        order.give_table(key, len(table), columns_of(table))
    return order, settings.tables["model.file"].index if "model.file" in settings.tables else None
