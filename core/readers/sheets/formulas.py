"""A user's text in a spreadsheet must stay text. An apostrophe before it says so, and import takes that off again."""

from __future__ import annotations

import re

_FORMULA = re.compile(r"'*(?:[=@\t\r]|of:=|[-+])")
_NUMBER_OR_ANGLE = re.compile(r"""[-+][\d\s.,:°º˚'′´"″dm]*(?:[eE][-+]?\d+)?\s*[NSEWLOs]?""")


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER_OR_ANGLE.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text


def as_text(value: object, extension: str) -> object:
    """A cell or a heading that no spreadsheet takes for a formula. XLSX and ODS mark their text, but for one case."""
    at_risk = {".csv": ("",), ".ods": ("'", "of:="), ".xlsx": ("'",)}[extension]
    return guarded(value) if isinstance(value, str) and value.startswith(at_risk) else value
