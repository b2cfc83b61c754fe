"""Everything said to a user passes through `tr`, and everything refused is a `SirgasError`."""

from __future__ import annotations

catalogue: dict[str, str] = {}
"""English text to the user's language. Text that is missing here stays in English."""


class SirgasError(Exception):
    """Input or a set-up that cannot be used. The message says what to change."""


def tr(text: str, /, **values: object) -> str:
    """Translate a literal `text`, then fill in its named placeholders."""
    return catalogue.get(text, text).format(**values)


def abridge(names: list[str], most: int = 10) -> str:
    """A list short enough for a message."""
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")
