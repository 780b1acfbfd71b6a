from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import numpy
import pandas
from numpy.typing import NDArray

from . import _native
from ._arrays import Solid, solid_of, table_of


class _Tables(Mapping[str, pandas.DataFrame]):
    """Each is made when it is first asked for."""

    def __init__(self, outcome: _native.Outcome, model_index: pandas.Index | None) -> None:
        self._outcome = outcome
        self._model_index = model_index
        self._made: dict[str, pandas.DataFrame] = {}

    def __getitem__(self, name: str) -> pandas.DataFrame:
        if name not in self:
            raise KeyError(f"this result has no table {name}; it has {', '.join(self)}")
        if name not in self._made:
            table = table_of(*self._outcome.table(name))
            if name == "blocks" and self._model_index is not None:
                table.index = self._model_index
            self._made[name] = table
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._outcome.table_names()

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcome.table_names())

    def __len__(self) -> int:
        return len(self._outcome.table_names())

    def __repr__(self) -> str:
        return f"<tables {', '.join(self)}>"


class Result:
    """What a command found. Nothing is on disk until `write` is called."""

    summary: dict[str, Any]
    """As summary.json has it."""
    tables: Mapping[str, pandas.DataFrame]
    """By the names of the command's CSV files, without the ending."""

    def __init__(self, outcome: _native.Outcome, model_index: pandas.Index | None) -> None:
        self._outcome = outcome
        self.summary = json.loads(outcome.summary())
        self.tables = _Tables(outcome, model_index)

    @property
    def value(self) -> float:
        """Of the stopes, before development and discounting."""
        return float(self.summary["value"])

    @property
    def bound(self) -> float | None:
        """That no layout of the kind in `summary["bound_covers"]` can beat; None if nothing is proved."""
        return self.summary.get("bound")

    @property
    def gap(self) -> float | None:
        """How far below the bound the layout may be, as a fraction."""
        return self.summary.get("gap")

    @property
    def npv(self) -> float | None:
        """Of a plan or a sequence, and otherwise None."""
        return self._schedule.get("npv")

    @property
    def npv_bound(self) -> float | None:
        """That no other plan or sequence of the same tasks can beat."""
        return self._schedule.get("bound")

    @property
    def verdict(self) -> str:
        """What is proved of the layout, in words."""
        return self._outcome.verdict()

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def stopes(self) -> pandas.DataFrame:
        """A row for each stope."""
        return self._table("stopes")

    @property
    def blocks(self) -> pandas.DataFrame:
        """The flags of each row of the model, in its order, and with its index if it came as a table."""
        return self._table("blocks")

    @cached_property
    def solids(self) -> list[Solid]:
        """The stopes with their skins, in the order of `stopes`."""
        return self._meshes("stopes")

    @cached_property
    def undiluted(self) -> list[Solid]:
        """Those that have skins, without them."""
        return self._meshes("undiluted")

    @cached_property
    def headings(self) -> list[Solid]:
        """The development, if the job has `access`."""
        return self._meshes("headings")

    @property
    def changes(self) -> pandas.DataFrame:
        """A row for each stope of this design or of the earlier one, from a revision or a diff."""
        if "changes" not in self.tables:
            raise AttributeError("this result goes on from no earlier one; give revise_from, or use diff")
        return self.tables["changes"]

    @cached_property
    def changed(self) -> list[Solid]:
        """The stopes that are new or reshaped since the earlier design."""
        return self._meshes("changed")

    @cached_property
    def removed(self) -> list[Solid]:
        """The earlier design's solids of those that are reshaped, dropped or mined."""
        return self._meshes("removed")

    @cached_property
    def nested(self) -> list[Solid]:
        """From a strategy, the stopes of every cut-off that was tried, in the order of `tables["nested"]`."""
        return self._meshes("nested")

    @cached_property
    def centre_lines(self) -> dict[str, NDArray[numpy.float64]]:
        """The points of each heading, by its name."""
        return {line.name: line.points for line in self._meshes("centre_lines")}

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the job's formats as the command would, in place of earlier results there. Returns the files."""
        return [Path(folder, name) for name in self._outcome.write(os.fspath(folder))]

    def __repr__(self) -> str:
        gap = "" if self.gap is None else f", gap {100 * self.gap:.4f} %"
        figures = f"value {self.value:,.0f}{gap}"
        if self.npv is not None:
            figures = f"NPV {self.npv:,.0f} of at most {self.npv_bound:,.0f}"
        return f"<stopewright {self.summary['command']}: {figures}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result holds the whole model, and cannot be copied; pass on its summary, tables or solids")

    @property
    def _schedule(self) -> dict[str, Any]:
        return self.summary.get("plan") or self.summary.get("sequence") or {}

    def _table(self, name: str) -> pandas.DataFrame:
        if name not in self.tables:
            raise AttributeError(f"this result is of tables alone, and has no {name}; it has {self.tables}")
        return self.tables[name]

    def _meshes(self, kind: str) -> list[Solid]:
        return [solid_of(*mesh) for mesh in self._outcome.meshes(kind)]
