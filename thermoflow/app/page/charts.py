"""Drawing the engine's charts with ECharts."""

import json
from typing import Any

from nicegui import ui

from thermoflow.app.page.widgets import island
from thermoflow.app.scene import Axis, Chart, Series

_INK, _GREY, _GRID = "#22282e", "#6b747c", "#edf0f2"
# Drawn and not written as HTML, so that names stay text.
_TIP = {"renderMode": "richText", "confine": True, "padding": 6, "textStyle": {"fontSize": 12, "color": _INK}}
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {"lineStyle": {"width": 2.2}, "z": 5},
    "marked": {"lineStyle": {"width": 2}, "symbolSize": 5, "symbol": "circle", "showSymbol": True},
    "thin": {"lineStyle": {"width": 1.4}},
    "dashed": {"lineStyle": {"width": 1.8, "type": [5, 3]}, "z": 4},
    "guide": {"lineStyle": {"width": 0.8}, "silent": True, "tooltip": {"show": False}, "z": 1},
    "dome": {"lineStyle": {"width": 1.3}, "silent": True, "tooltip": {"show": False}, "z": 2},
    "points": {"type": "scatter", "symbolSize": 6, "z": 6},
    "star": {"type": "scatter", "symbolSize": 12, "symbol": "diamond", "z": 7},
    "words": {
        "type": "scatter",
        "symbolSize": 0,
        "silent": True,
        "label": {"show": True, "formatter": "{b}", "position": "top", "distance": 1, "fontSize": 10, "color": _GREY},
    },
}


class Charts:
    """Any number of charts in one box. They are kept from one drawing to the next."""

    def __init__(self, classes: str = "") -> None:
        self.box, self._canvases, self._drawn = island(f"charts {classes}"), list[ui.echart](), list[Chart]()

    def show(self, charts: list[Chart]) -> None:
        while len(self._canvases) > len(charts):
            self._canvases.pop().delete()
        with self.box:
            self._canvases += [ui.echart({}, renderer="svg") for _ in charts[len(self._canvases) :]]
        changed = [
            (canvas.id, options(chart))
            for at, (canvas, chart) in enumerate(zip(self._canvases, charts, strict=True))
            if self._drawn[at : at + 1] != [chart]
        ]
        self._drawn = charts
        if changed:
            self.box.client.run_javascript(f"thermoflow.draw({json.dumps(changed, separators=(',', ':'))})")


def options(chart: Chart) -> dict[str, Any]:
    listed = [series.name for series in chart.series if series.listed]
    by_point = any(series.notes or series.look == "star" for series in chart.series)
    title = f"{chart.title}  {{unit|{chart.y.label}}}" if "{" not in chart.title + chart.y.label else chart.title
    return {
        "animation": False,
        "textStyle": {"fontFamily": "Roboto, sans-serif"},
        "title": {
            "text": title,
            "left": 4,
            "top": 2,
            "padding": 2,
            "textStyle": {
                "fontSize": 12,
                "color": _INK,
                "rich": {"unit": {"fontSize": 11, "color": _GREY, "fontWeight": 400}},
            },
        },
        "legend": {
            "show": bool(listed),
            "data": listed,
            "type": "scroll" if len(listed) > 4 else "plain",
            "top": 18,
            "right": 8,
            "padding": 2,
            "itemWidth": 12,
            "itemHeight": 7,
            "itemGap": 8,
            "textStyle": {"fontSize": 11, "color": _GREY},
        },
        "grid": {"left": 44, "right": 14, "top": 38 if listed else 28, "bottom": 36, "outerBoundsMode": "none"},
        "tooltip": {"trigger": "item" if by_point else "axis", **_TIP},
        "xAxis": _axis(chart.x) | {"name": chart.x.label, "nameLocation": "middle", "nameGap": 21},
        "yAxis": _axis(chart.y),
        "series": [_series(series) for series in chart.series],
    }


def _axis(axis: Axis) -> dict[str, Any]:
    ticks = {"customValues": axis.log_ticks} if axis.log_ticks else {}
    return {
        "type": "log" if ticks else "value",
        "scale": True,
        "splitNumber": 4,
        "nameTextStyle": {"fontSize": 11, "color": _GREY},
        "nameMoveOverlap": False,
        "axisLine": {"show": True, "onZero": False, "lineStyle": {"color": "#aab1b7"}},
        "axisTick": {"show": True, "length": 3, **ticks},
        "axisLabel": {"fontSize": 11, "color": _GREY, "margin": 5, "hideOverlap": True, **ticks},
        "splitLine": {"show": not ticks, "lineStyle": {"color": _GRID}},
        **({"interval": 25} if axis.ends == (0, 100) else {}),
    } | ({"min": axis.ends[0], "max": axis.ends[1]} if axis.ends else {})


def _series(series: Series) -> dict[str, Any]:
    points: list[Any] = [list(point) for point in zip(series.x, series.y, strict=True)]
    if series.notes:
        points = [{"value": point, "name": note} for point, note in zip(points, series.notes, strict=True)]
    look = _LOOKS["line" if series.look == "marked" and len(points) > 60 else series.look]
    common = {"type": "line", "name": series.name, "data": points, "color": series.colour, "showSymbol": False}
    return common | {"symbol": "circle", "emphasis": {"disabled": True}} | look
