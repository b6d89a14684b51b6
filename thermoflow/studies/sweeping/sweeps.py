"""`sweep`: a model solved over a grid or a table of cases."""

import os
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from thermoflow.errors import InputError, located
from thermoflow.ground.progress import progress
from thermoflow.ground.text import as_path
from thermoflow.model.component import by_name
from thermoflow.results.layout import option_text
from thermoflow.solver.session import LOCK
from thermoflow.studies.reading.arguments import texts, whole_number
from thermoflow.studies.reading.outputs import read_term
from thermoflow.studies.reading.simulations import read_keywords
from thermoflow.studies.sweeping.job import Block, Job, usual_outputs
from thermoflow.studies.sweeping.plan import SETTING, Plan, axis_unit, grid_choices, grid_plan, table_plan
from thermoflow.studies.sweeping.simulations import SimulationJob
from thermoflow.studies.sweeping.store import STATUS, Store
from thermoflow.studies.sweeping.workers import blocks
from thermoflow.system import Names, Prepared, System, Values, variants_of
from thermoflow.tables.cases import read_cases
from thermoflow.tables.table import Hints

if TYPE_CHECKING:
    import pandas as pd

MOST_IN_MEMORY = 1_000_000


@dataclass(frozen=True)
class SweepFile:
    """What a sweep wrote. `resumed` of its `cases` were solved by an earlier run that was interrupted."""

    path: Path
    cases: int
    failed: int
    warned: int
    resumed: int
    varied: list[str]
    units: dict[str, str]


def sweep(
    system: System,
    vary: Mapping[str, Any] | None = None,
    *,
    cases: Any = None,
    outputs: str | Iterable[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    values: Values | None = None,
    free: Names = (),
    workers: int | None = None,
    cluster: Any = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    simulate: Mapping[str, Any] | bool | None = None,
) -> Any:
    """Solve every combination in `vary`, or every row of `cases`, into a pandas table or the CSV file `out`, in SI.

    `vary` gives each name a tuple (low, high, count) or a list of values, which may be parts, options or fluids.
    `outputs` are names or expressions, or 'all'. A case with no solution is a row with its `reason`.
    Long sweeps use all local cores, or so many `workers`, or a Dask `cluster`: a client, or a scheduler's address.

    With `simulate`, which is True or a table of that function's keywords, each case is a run in time and the outputs
    are its figures. `vary` may then name a setting of the run, such as 'simulate.thermostat.band'.
    """
    if (vary is None) == (cases is None):
        raise InputError("Give either what to vary or a table of cases.")
    workers = None if workers is None else whole_number(workers, "The number of workers", 1, 256)
    common, wanted = by_name(values), texts(outputs, "the outputs")
    with LOCK:
        assembly = variants_of(system).assembly(common)
        if vary is None:
            plan = table_plan(read_cases(cases, assembly, Hints(columns, decimal, sheet), prefix=SETTING))
        else:
            choices = grid_choices(system, vary)
            first = {name: options[0] for name, options in choices.items() if not name.startswith(SETTING)}
            assembly = variants_of(system).assembly(common | first)
            plan = grid_plan(assembly, vary, choices)
        if out is None and len(plan) > MOST_IN_MEMORY:
            raise InputError(f"That is {len(plan):,} cases, and the limit in memory is {MOST_IN_MEMORY:,}. Give `out`.")
    job = Job(system, common, texts(free, "the variables to free"), list(plan.numbers))
    if simulate is None or simulate is False:
        units, fingerprint = _steady_outputs(job, plan, wanted, out is not None)
    else:
        units = {name: axis_unit(assembly, name, (vary or {}).get(name)) for name in plan.numbers}
        job = SimulationJob(system, common, job.free, job.names, keywords=read_keywords(simulate), units=units)
        units = units | job.figures(plan, wanted)
        job.outputs = [name for name in units if name not in plan.columns]
        fingerprint = "" if out is None else job.identity(plan)
    if out is None:
        return _frame(list(_solved(job, plan, 0, workers, cluster)), job, plan, units)
    store = Store(as_path(out), [*plan.columns, *job.outputs, *STATUS], fingerprint)
    with store, closing(_solved(job, plan, store.done, workers, cluster)) as solved:
        for block in solved:
            store.append(block)
    return SweepFile(
        as_path(out), store.done, store.failed, store.warned, store.resumed, [*plan.choices, *plan.numbers], units
    )


def _steady_outputs(job: Job, plan: Plan, wanted: list[str], stored: bool) -> tuple[dict[str, str], str]:
    """Give the job its outputs. Returns the columns' units and, if the sweep is `stored`, its fingerprint."""
    for name in (name for name in plan.columns if name.startswith(SETTING)):
        raise InputError(f"{name} is a setting of a run in time. Give `simulate` too, as in --simulate defaults.")
    with LOCK:
        prepared = _first_variant(job, plan)
        with located("The outputs"):
            labels = usual_outputs(prepared, bool(wanted)) if wanted in ([], ["all"]) else wanted
            watched = [read_term(text, prepared.assembly) for text in [*plan.numbers, *labels]]
        units = {term.text: term.unit or "" for term in watched}
        job.outputs = [text for text in units if text not in plan.columns]
        return units, job.fingerprint(prepared, plan) if stored else ""


def _first_variant(job: Job, plan: Plan) -> Prepared:
    """A fault in all of the first few is one of the sweep, not of a case."""
    errors = []
    for at in range(min(len(plan), 3) if plan.choices and not plan.is_grid else 1):
        try:
            return job.prepared({name: column[at] for name, column in plan.choices.items()})
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _solved(job: Job, plan: Plan, start: int, workers: int | None, cluster: Any) -> Generator[Block, None, None]:
    with progress("Sweeping", len(plan) - start) as advance:
        for block in blocks(job, plan, start, workers, cluster):
            yield block
            advance(len(block.cases))


def _frame(solved: list[Block], job: Job, plan: Plan, units: dict[str, str]) -> "pd.DataFrame":
    import pandas as pd

    whole = plan.part(0, len(plan))
    table: dict[str, Any] = {
        name: list(map(option_text, column)) for name, column in (whole.labels | whole.choices).items()
    }
    table |= whole.numbers | dict(zip(job.outputs, np.vstack([block.outputs for block in solved]).T, strict=True))
    reasons = [reason for block in solved for reason in block.reasons]
    status = [not reason for reason in reasons], reasons, [text for block in solved for text in block.warnings]
    frame = pd.DataFrame(table | dict(zip(STATUS, status, strict=True)))
    frame.attrs = {"varied": [*plan.choices, *plan.numbers], "units": units}
    return frame
