"""Taking the work away: downloads, and the code that reproduces the screen."""

from nicegui import ui

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.widgets import box, button, complain, dialog, text
from thermoflow.app.state.recipes import changed_name, recipe

_RESULTS = {
    ".html": "Report (.html)",
    ".xlsx": "Results (.xlsx)",
    ".csv": "Results (.csv)",
    ".json": "Results (.json)",
}


def download_menu(bench: Bench) -> None:
    async def result(suffix: str) -> None:
        case = bench.session.case
        if bench.session.scene.problem:
            return complain("This case has no result. Go back to one that solves, or download the model.")
        opener.props("loading")
        content = await bench.ask("export", case, suffix, bench.session.units)
        opener.props(remove="loading")
        bench.download(f"{case.source.stem}{suffix}", content)

    with button("Download", icon="download") as opener, ui.menu().props("transition-duration=0"):
        ui.menu_item("Model, with the changes (.toml)", lambda: _download_model(bench))
        for suffix, label in _RESULTS.items():
            ui.menu_item(label, lambda chosen=suffix: result(chosen))


def show_code(bench: Bench) -> None:
    session, study = bench.session, bench.studies.get(bench.view)
    made = recipe(study or session.case, session.units, bench.tab.launch.plugins, bench.tab.files.names())
    source = (study.case if study else session.case).source

    async def fetch(name: str) -> None:
        if name == source.file_name:
            bench.download(name, source.text)
        elif name in bench.tab.files.names():
            bench.download(name, (bench.tab.files.folder / name).read_bytes())
        else:
            bench.download(name, await bench.ask("model_text", study.case if study else session.case))

    def copy(code: str) -> None:
        ui.clipboard.write(code)
        ui.notify("Copied.", timeout=1000)

    with dialog(f"Reproduce this {'study' if study else 'case'}", "code"):
        for title, code in (("Python", made.python), ("Command", made.command)):
            with box("bar"):
                text(title, "heading grow")
                button(f"Copy the {title if title == 'Python' else 'command'}", lambda c=code: copy(c), "content_copy")
            text(code, f"listing {title.lower()}")
        if made.needs:
            with box("bar wrapping"):
                text("Run it in a folder that has", "hint")
                for name in made.needs:
                    button(name, lambda chosen=name: fetch(chosen), "download")


async def _download_model(bench: Bench) -> None:
    """An unchanged text keeps its comments, unless it leans on other files."""
    case = bench.session.case
    alone = not case.changed and case.source.text.count('.toml"') + case.source.text.count(".toml'") == 0
    bench.download(changed_name(case), case.source.text if alone else await bench.ask("model_text", case))
