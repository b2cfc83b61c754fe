"""What the user can tell a reader."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..geodesy.frames import Frame
from ..geodesy.projection import CoordinateSystem


@dataclass(frozen=True)
class Options:
    system: CoordinateSystem | None = None
    """This, `frame` and `epoch` serve files that do not state their own."""
    frame: Frame | None = None
    epoch: float | None = None
    solution: str = "latest"
    valid_at: float | None = None
    """The epoch for the solution "date"."""
    columns: dict[str, str] = field(default_factory=dict)
    """For tables: a role, such as "x" or "station", to the heading of its column."""

    @property
    def stated_frame(self) -> Frame | None:
        return self.frame or (self.system.frame if self.system else None)
