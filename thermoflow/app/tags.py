"""The one way in which HTML and SVG are written here, so that users' text stays text."""

from html import escape
from typing import Any


def tag(name: str, text: str = "", /, *children: str, **attributes: Any) -> str:
    """The text and the attributes are escaped. The children are tags. `data_part` is written data-part."""
    written = []
    for key, value in attributes.items():
        shown = f"{value:.1f}" if isinstance(value, float) else escape(str(value))
        written.append(f' {key.rstrip("_").replace("_", "-")}="{shown}"')
    return f"<{name}{''.join(written)}>{escape(text)}{''.join(children)}</{name}>"
