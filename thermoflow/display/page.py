"""The frame of a report: one HTML page that needs no other file, no network and no script."""

from collections.abc import Mapping, Sequence
from html import escape
from importlib.metadata import version
from typing import TYPE_CHECKING

from thermoflow.display.html import TABLE_STYLE, figure_html, text_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body{font:14px/1.45 system-ui,sans-serif;color:#22282e;background:#fff;max-width:62em;margin:2em auto;padding:0 1.2em}
h1{font-size:1.65em;line-height:1.25;margin:0 0 .2em;overflow-wrap:anywhere}
h2{font-size:1.25em;margin:1.8em 0 .7em;padding-bottom:.2em;border-bottom:2px solid #0072b2;break-after:avoid}
header p,figcaption,footer,.note{color:#6b747c;font-size:.92em}
nav a{color:#0072b2;margin-right:1.2em;text-decoration:none;display:inline-block}
section{overflow-x:auto}
figure{margin:0 0 1.5em;break-inside:avoid}
summary{cursor:pointer;color:#0072b2;margin-bottom:.6em}
footer{margin-top:3em;padding-top:.6em;border-top:1px solid #c9ced3}
.tf .beside{display:flex;flex-wrap:wrap;gap:0 3em;align-items:start}
.tf .listing table{width:100%;min-width:40em;table-layout:fixed;overflow-wrap:anywhere;font-size:.88em}
.tf .listing caption{white-space:normal;font-size:1.1em}
.tf .listing td:nth-child(1){width:23%}
.tf .listing td:nth-child(2){width:16%;white-space:normal}
.tf .listing td:nth-child(3){width:9%}
.tf .listing td:nth-child(4){width:6%}
.tf .listing td:nth-child(n+4){color:#6b747c}
@media print{body{margin:0;font-size:11px}nav,summary{display:none}tr,.beside table{break-inside:avoid}}
"""


def page(
    title: str, facts: Sequence[str], units: str, sections: Mapping[str, Sequence[str]], footer: str = ""
) -> bytes:
    """`sections` holds blocks of HTML by their heading. Empty ones are left out."""
    facts = [*facts, "SI units" if units == "si" else "inch-pound units"]
    sections = {name: blocks for name, blocks in sections.items() if any(blocks)}
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{escape(' '.join(title.split()))}</title><style>{TABLE_STYLE}{_STYLE}</style></head>",
        f'<body class="tf"><header><h1>{text_html(title)}</h1><p>{text_html(" · ".join(facts))}</p><nav>',
        *(f'<a href="#{name.lower()}">{name}</a>' for name in sections),
        "</nav></header>",
        *(f'<section id="{name.lower()}"><h2>{name}</h2>{"".join(sections[name])}</section>' for name in sections),
        f"<footer>Made with thermoflow {version('thermoflow')}. {text_html(footer)}</footer></body></html>\n",
    ]
    return "\n".join(lines).encode(errors="replace")


def captioned(figure: "Figure", caption: str) -> str:
    return f"<figure>{figure_html(figure, caption)}<figcaption>{text_html(caption)}</figcaption></figure>"
