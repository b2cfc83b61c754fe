"""What the user can tell a reader."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..frames import Frame
from ..projection import CoordinateSystem


@dataclass(frozen=True)
class Options:
    system: CoordinateSystem | None = None
    """This, `frame` and `epoch` serve files that do not state their own."""
    frame: Frame | None = None
    epoch: float | None = None
    solution: str = "latest"
    columns: dict[str, str] = field(default_factory=dict)
    """For tables: a role, such as "x" or "station", to the heading of its column."""
