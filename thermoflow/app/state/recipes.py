"""The Python and the command that reproduce what is on the screen."""

import json
import shlex
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thermoflow.app.state.case import Case, Study

_WIDTH = 100


@dataclass(frozen=True)
class Recipe:
    python: str
    command: str
    needs: list[str]
    """The files that must lie in the folder where they are run."""


def recipe(subject: Case | Study, units: str, plugins: Collection[str] = (), files: Collection[str] = ()) -> Recipe:
    """`files` are the names of those that only the page has."""
    study = subject if isinstance(subject, Study) else Study("solve", subject, {})
    in_units = ["--units", units] if units != "si" and study.kind != "sweep" else []
    summary = f"print(result.summary({_literal(units) if units != 'si' else ''}))"
    if study.kind == "fit_compressor":
        data, rest = study.settings["data"], {key: value for key, value in study.settings.items() if key != "data"}
        part = part_name(data)
        call = _call("tf.fit_compressor", [data], rest)
        python = f"import thermoflow as tf\n\n{call}\n{summary}\nresult.save({_literal(part)})\n"
        return Recipe(python, _command("fit-compressor", data, *_flags(rest), "--out", part, *in_units), [data])
    case, source = study.case, study.case.source
    on_disk = bool(source.spelled) and not source.edited
    model = source.spelled if on_disk else source.file_name
    needs = [model] * (not on_disk or model in files)
    needs += [name for name in files if name != model and (name in case.values.values() or name in source.text)]
    changes = {key: value for key, value in (("values", case.values), ("free", list(case.free))) if value}
    if study.kind == "solve":
        call = _call("system.solve", [changes.pop("values")] if case.values else [], changes)
    else:
        call = _call(f"tf.{study.kind}", [_Name("system")], study.settings | changes)
    lines = ["import runpy", ""] * bool(plugins) + ["import thermoflow as tf", ""]
    lines += [f"runpy.run_path({_literal(plugin)})" for plugin in plugins]
    lines += [f"system = tf.load({_literal(model)})", call, "print(result)" if study.kind == "sweep" else summary]
    words = [*_flags(study.settings), *(["--out", "sweep.csv"] if study.kind == "sweep" else [])]
    if any(isinstance(value, list) for value in case.values.values()):  # --set takes no list
        needs.append(model := changed_name(case))
    else:
        words += _flags({"set": case.values, "free": list(case.free)})
    words += [*in_units, *_flags({"plugin": list(plugins)})]
    return Recipe("\n".join(lines) + "\n", _command(study.kind, model, *words), needs)


def changed_name(case: Case) -> str:
    """Of the model file that has the changes written into it."""
    return f"{case.source.stem}-changed.toml" if case.changed else case.source.file_name


def part_name(datasheet: str) -> str:
    return f"{Path(datasheet).stem}-part.toml"


class _Name(str):
    """A name in the code, as against a text."""


def _literal(value: Any) -> str:
    if isinstance(value, _Name):
        return value
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        items = ", ".join(map(_literal, value))
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    return repr(value)


def _call(function: str, arguments: list[Any], keywords: dict[str, Any]) -> str:
    items = [("", value) for value in arguments] + [(f"{key}=", value) for key, value in keywords.items()]
    if len(line := f"result = {function}({', '.join(key + _literal(value) for key, value in items)})") <= _WIDTH:
        return line
    rows = []
    for key, value in items:
        text = _literal(value)
        if isinstance(value, dict) and len(text) > _WIDTH - 20:
            text = "{\n" + "".join(f"        {_literal(k)}: {_literal(v)},\n" for k, v in value.items()) + "    }"
        rows.append(f"    {key}{text},\n")
    return f"result = {function}(\n{''.join(rows)})"


def _flags(settings: dict[str, Any]) -> Iterator[str]:
    for key, value in settings.items():
        flag = "--" + {"outputs": "output", "columns": "column"}.get(key, key).lower().replace("_", "-")
        if value is True:
            yield flag
            continue
        if isinstance(value, dict):
            value = [f"{name}={_spelled(item)}" for name, item in value.items()]
        for item in value if isinstance(value, list) else [value]:
            yield from (flag, _spelled(item))


def _spelled(value: Any) -> str:
    if isinstance(value, tuple):
        return ":".join(map(str, value))
    return ", ".join(value) if isinstance(value, list) else str(value)


def _command(*words: str) -> str:
    """In double quotes where they are safe, since Windows knows no others."""

    def quoted(word: str) -> str:
        safe = shlex.quote(word)
        return safe if safe == word or set(word) & set('"$`\\!\n') else f'"{word}"'

    return " ".join(["thermoflow", *map(quoted, words)])
