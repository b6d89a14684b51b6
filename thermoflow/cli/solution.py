"""What the command `solve` does. It does without typer."""

from pathlib import Path

from thermoflow.cli import common
from thermoflow.display.outputs import data_file, report_file, write_outputs
from thermoflow.display.result_tables import variables
from thermoflow.display.text import table_text
from thermoflow.system import variants_of


def show_solution(
    model: str,
    settings: list[str] | None,
    free: list[str] | None,
    as_json: bool,
    units: str = "si",
    everything: bool = False,
    out: Path | None = None,
    report: Path | None = None,
    plugins: list[Path] | None = None,
) -> None:
    outputs = ([data_file(out)] if out else []) + ([report_file(report)] if report else [])
    system = common.open_model(model, plugins)
    with common.failure_as_json(as_json):
        prepared = variants_of(system).prepare(common.assignments(settings), free or ())
        prepared.session.single_use = True
        result = prepared.solve(prepared.p)
    write_outputs(result, outputs, units)
    if as_json:
        common.print_json(common.solution_json(result))
        return
    blocks = [result.summary(units)]
    if free:
        blocks.append(table_text(variables(result, free, "Freed", units)))
    if everything:
        blocks.append(table_text(variables(result, sorted(result), "All variables", units)))
    common.print_text("\n\n".join(blocks))
