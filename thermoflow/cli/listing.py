"""The command `list`."""

from inspect import getdoc

from thermoflow.cli import common
from thermoflow.cli.options import AsJson, Plugins
from thermoflow.display.text import table_text
from thermoflow.files import catalogue
from thermoflow.files.model_reader import read_document
from thermoflow.results.shown import Table


def list_all(as_json: AsJson = False, plugins: Plugins = None) -> None:
    """List the bundled systems, parts and component types."""
    common.run_plugins(plugins)
    types = {name: kind for name, kind in sorted(catalogue.component_types().items()) if "." not in name}
    groups = {
        group: {name: read_document(path).get("description", "") for name, path in files.items()}
        for group, files in (("systems", catalogue.systems()), ("parts", catalogue.parts()))
    }
    groups["components"] = {
        name: (getdoc(kind) or "").split("\n")[0].split(". ")[0].rstrip(".") for name, kind in types.items()
    }
    if as_json:
        common.print_json(groups)
        return
    tables = [
        Table(group.capitalize(), (), list(entries.items()), "ll") for group, entries in groups.items() if entries
    ]
    common.print_text("\n\n".join(table_text(table) for table in tables))
