"""Everything said to a user passes through `tr`, and everything refused is a `SirgasError`."""

from __future__ import annotations

import json
import string
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

LANGUAGES = {"pt": "pt_BR", "es": "es"}
_catalogue: dict[str, str] = {}
_language = "en"


class SirgasError(Exception):
    """Input or a set-up that cannot be used. The message says what to change."""

    warnings: Sequence[str] = ()
    """What the job had noticed before it stopped."""


def use_language(locale: str) -> None:
    """Speak the language of a locale such as pt_BR or es_CL, or English if we do not have it."""
    global _language  # noqa: PLW0603
    _catalogue.clear()
    _language = locale[:2].lower() if locale[:2].lower() in LANGUAGES else "en"
    if name := LANGUAGES.get(locale[:2].lower()):
        _catalogue.update(json.loads((Path(__file__).parents[1] / "i18n" / f"{name}.json").read_text("utf-8")))


def language() -> str:
    return _language


def figure(value: float, spec: str = "") -> str:
    """A number with the language's decimal mark."""
    text = format(value, spec)
    return text if _language == "en" else text.replace(".", ",")


def typeset(value: float, spec: str) -> str:
    """For a report or a legend: with a true minus sign, none before a zero, and a dash for no value."""
    text = figure(value, spec) if value == value else "–"
    return text.replace("-", "−" if text.strip("-0.,") else "")


def listed(texts: Iterable[str]) -> str:
    """Numbers side by side, which a decimal comma must not run together."""
    return (", " if _language == "en" else "; ").join(texts)


class _Formatter(string.Formatter):
    """Like `str.format`. A count chooses between two forms, in which # stands for it: {count:# point|# points}."""

    def format_field(self, value: Any, spec: str) -> str:
        if "|" in spec:
            return spec.split("|")[int(value != 1)].replace("#", str(value))
        return figure(value, spec) if isinstance(value, float) else format(value, spec)


class Tally:
    """A value in a message that grows when another part of a layer gives the same message."""

    def plus(self, other: Any) -> Tally:
        raise NotImplementedError


class Count(int, Tally):
    def plus(self, other: Count) -> Count:
        return Count(self + other)


class Largest(float, Tally):
    def plus(self, other: Largest) -> Largest:
        return max(self, other)


class Names(Tally):
    """The first few of some names, such as those of the rows that a warning is about."""

    MOST = 10

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(islice(names, self.MOST + 1))

    def plus(self, other: Names) -> Names:
        return Names([*self.names, *other.names])

    def __str__(self) -> str:
        return abridge(self.names, self.MOST)


class _Tallied(str):
    text: str
    values: dict[str, Any]


class Unanimous(str):
    """A message that holds for a layer only if every part of it gives it."""


class Alarm(str):
    """A warning that must not be missed."""


def tr(text: str, /, **values: object) -> str:
    """Translate a literal `text`, then fill in its named placeholders."""
    return _filled(text, values)


def _filled(text: str, values: dict[str, Any]) -> str:
    line = _Formatter().vformat(_catalogue.get(text, text), (), values)
    if any(isinstance(value, Tally) for value in values.values()):
        line = _Tallied(line)
        line.text, line.values = text, values
    return line


def summed(earlier: list[str] | None, later: list[str]) -> list[str]:
    """What a job said of two parts of a layer, as what it would have said of both together."""
    lines: dict[object, str] = {}
    for line in (*(earlier or ()), *later):
        key: object = line
        if isinstance(line, _Tallied):
            tallies = {name: value for name, value in line.values.items() if isinstance(value, Tally)}
            key = (line.text, *(value for name, value in line.values.items() if name not in tallies))
            if isinstance(before := lines.get(key), _Tallied):
                sums = {name: before.values[name].plus(value) for name, value in tallies.items()}
                line = _filled(line.text, {**line.values, **sums})  # noqa: PLW2901
        if earlier is None or not isinstance(line, Unanimous) or (line in earlier and line in later):
            lines[key] = line
    return list(lines.values())


def abridge(names: list[str], most: int = 10) -> str:
    """A list short enough for a message."""
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")


def choice(name: str, value: str, options: Sequence[str]) -> str:
    """The option that `value` spells, in any letter case."""
    for option in options:
        if option.lower() == value.lower():
            return option
    raise SirgasError(
        tr('{name} cannot be "{value}". Use one of: {names}.', name=name, value=value, names=", ".join(options))
    )
