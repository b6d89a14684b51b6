"""Tables of results."""

from collections.abc import Iterable

from thermoflow.app.page.bench import Bench
from thermoflow.app.page.widgets import island, markup
from thermoflow.app.state.fields import typeset
from thermoflow.display.html import table_html
from thermoflow.results.shown import Table


def tables_html(tables: Iterable[Table]) -> str:
    """`table_html` escapes every cell."""
    return "".join(typeset(table_html(table)) for table in tables)


class Tables:
    def __init__(self, bench: Bench) -> None:
        self._session = bench.session
        with island("card scrolling"):
            self._tables = markup("tables dated")

    def show(self) -> None:
        self._tables.content = tables_html(self._session.scene.picture.tables)
