"""Stopewright, the underground stope optimiser: its commands, with results as tables and arrays.

    result = stopewright.run("job.yaml", model=blocks, set={"economics.mining_cost": 50})

Each command takes:
    job      a job file, or a dict of the same keys, whose paths then start from the working folder
    model    a file or a pandas table, in place of the job's `model.file`
    set      changes to the job, by dotted keys; None removes one
    threads  the most to use; the result is the same

`revise_from` takes the place of the job's `revise.from`. It and `solids` may be an earlier result, or its folder.

Other threads run meanwhile, and Ctrl-C raises KeyboardInterrupt. Bad input raises InputError, and each warning of the
command is issued as an InputWarning.
"""
from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import pandas

from . import _native
from ._arrays import Solid
from ._errors import InputError, InputWarning
from ._orders import File, Job, Results, Solids, drawing_of, drawing_of_results, order_for
from ._result import Result

__all__ = ["InputError", "InputWarning", "Result", "Solid", "diff", "evaluate", "plan", "run", "sequence", "strategy",
           "sweep"]
__version__: str = _native.version


def run(job: Job, *, revise_from: Results | None = None, model: File | pandas.DataFrame | None = None,
        set: Mapping[str, Any] | None = None, threads: int | None = None) -> Result:
    """Design the stopes, and with `access` their development, and prove how good they are."""
    return _carry_out("run", job, model, set, threads, earlier=revise_from)


def evaluate(job: Job, solids: Solids, *, against: Solids | None = None, skip_open: bool = False,
             model: File | pandas.DataFrame | None = None, set: Mapping[str, Any] | None = None,
             threads: int | None = None) -> Result:
    """Value stopes drawn elsewhere, and check them. With `against`, they are a survey of that design."""
    if solids is None:
        raise TypeError("evaluate needs solids")
    return _carry_out("evaluate", job, model, set, threads, solids, skip_open, against)


def sequence(job: Job, *, solids: Solids | None = None, skip_open: bool = False, revise_from: Results | None = None,
             model: File | pandas.DataFrame | None = None, set: Mapping[str, Any] | None = None,
             threads: int | None = None) -> Result:
    """Find the order of mining with the highest net present value: of the job's own stopes, or of `solids`."""
    return _carry_out("sequence", job, model, set, threads, solids, skip_open, earlier=revise_from)


def plan(job: Job, *, solids: Solids | None = None, skip_open: bool = False, revise_from: Results | None = None,
         model: File | pandas.DataFrame | None = None, set: Mapping[str, Any] | None = None,
         threads: int | None = None) -> Result:
    """Plan the life of the mine by period, and bound its worth: with the job's own stopes, or with `solids`."""
    return _carry_out("plan", job, model, set, threads, solids, skip_open, earlier=revise_from)


def sweep(job: Job, *, solids: Solids | None = None, model: File | pandas.DataFrame | None = None,
          set: Mapping[str, Any] | None = None, threads: int | None = None) -> Result:
    """Run the job's scenarios: each designing afresh, or with `solids`, each valuing that one design.

    The result is that of the job as written, with the tables `sweep`, `ranking` and, for one design, `tornado`.
    """
    return _carry_out("sweep", job, model, set, threads, solids)


def strategy(job: Job, *, revise_from: Results | None = None, model: File | pandas.DataFrame | None = None,
             set: Mapping[str, Any] | None = None, threads: int | None = None) -> Result:
    """Find the cut-off and the rate of mining that earn most.

    The result is the plan of the best case, with `summary["strategy"]` and the tables `hill`, `grade_tonnage`,
    `cutoffs`, `cutoffs_by_level` and `nested`.
    """
    return _carry_out("strategy", job, model, set, threads, earlier=revise_from)


def diff(old: Results, new: Results, *, job: File | None = None, model: File | pandas.DataFrame | None = None,
         threads: int | None = None) -> Result:
    """Say which stopes differ between two results, and why the reserve does.

    Give `job` if that of `new` has been moved, and `model` if `new` was given one.
    """
    return _carry_out("diff", job, model, None, threads, new, earlier=old)


def _carry_out(command: str, job: Job | None, model: File | pandas.DataFrame | None, changes: Mapping[str, Any] | None,
               threads: int | None, solids: Solids | None = None, skip_open: bool = False,
               against: Solids | None = None, earlier: Results | None = None) -> Result:
    if threads is not None and not 1 <= threads <= 1024:
        raise InputError(f"threads is {threads}; give 1 to 1024, or None for every core")
    order, model_index = order_for(command, job, model, changes)
    if solids is not None:
        order.solids = drawing_of(solids, "new" if command == "diff" else "solids")
    if against is not None:
        order.against = drawing_of(against, "against")
    if earlier is not None:
        order.earlier = drawing_of_results(earlier, "old" if command == "diff" else "revise_from")
    order.skips_open = skip_open
    result = Result(order.carry_out(threads or 0), model_index)
    for warning in result.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return result
