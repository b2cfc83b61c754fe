"""Everything said to a user passes through `tr`, and everything refused is a `SirgasError`."""

from __future__ import annotations

import json
from pathlib import Path

LANGUAGES = {"pt": "pt_BR", "es": "es"}
_catalogue: dict[str, str] = {}


class SirgasError(Exception):
    """Input or a set-up that cannot be used. The message says what to change."""


def use_language(locale: str) -> None:
    """Speak the language of a locale such as pt_BR or es_CL, or English if we do not have it."""
    _catalogue.clear()
    if name := LANGUAGES.get(locale[:2].lower()):
        _catalogue.update(json.loads((Path(__file__).parents[1] / "i18n" / f"{name}.json").read_text("utf-8")))


def tr(text: str, /, **values: object) -> str:
    """Translate a literal `text`, then fill in its named placeholders."""
    return _catalogue.get(text, text).format(**values)


def abridge(names: list[str], most: int = 10) -> str:
    """A list short enough for a message."""
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")
