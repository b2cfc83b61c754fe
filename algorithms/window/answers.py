"""What the user has told the window, and the part of it that is remembered for the next survey."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple

from qgis.core import QgsSettings

from ...core.base.numbers import number_or_nan
from ...core.geodesy.countries import NATIONAL

SETTINGS = "sirgas/window"
# The four methods by which points were measured. The last is that of a file which states its frame.
SERVICE = "service"
OFFICIAL_BASE = "official base"
OWN_BASE = "own base"
AS_STATED = "as stated"
REMEMBERED = ("method", "service_frame", "base_frame", "zone", "sigma_h", "sigma_v")
"""The answers that are kept for the next survey. A date and a base belong to one job, and are never kept."""


class Question(Enum):
    """Something that the window can ask."""

    METHOD = auto()
    SERVICE_FRAME = auto()
    BASE_FRAME = auto()
    DATE = auto()
    BASE_RESULT = auto()
    RESULT_FRAME = auto()
    RESULT_DATE = auto()
    BASE_MARK = auto()
    BASE_USED = auto()
    BASE_ANTENNA = auto()
    ZONE = auto()
    SIGMA_H = auto()
    SIGMA_V = auto()
    TARGET_FRAME = auto()
    COUNTRY = auto()
    TARGET_EPOCH = auto()

    @property
    def key(self) -> str:
        """The name of the field of Answers that holds its answer."""
        return self.name.lower()


class Option(NamedTuple):
    """One entry of a list that the user chooses from."""

    value: str
    label: str


LENGTHS = (Question.SIGMA_H, Question.SIGMA_V, Question.BASE_ANTENNA)
METHOD_AND_FRAMES = (Question.METHOD, Question.SERVICE_FRAME, Question.BASE_FRAME)


@dataclass(frozen=True)
class Answers:
    """The points that the user chose, and the answer to each Question: a text, which is empty until it is given."""

    path: str = ""
    layer_id: str = ""
    roles: dict[int, str] = field(default_factory=dict)
    """The roles that the user gave to columns, by the column's number from 0, as COLUMN_ROLES spells them."""
    method: str = ""
    service_frame: str = ""
    base_frame: str = ""
    date: str = ""
    base_result: str = ""
    result_frame: str = ""
    result_date: str = ""
    base_mark: str = ""
    base_used: str = ""
    base_antenna: str = ""
    zone: str = ""
    sigma_h: str = ""
    sigma_v: str = ""
    target_frame: str = NATIONAL
    country: str = ""
    target_epoch: str = ""
    last_grid_point: tuple[float, float] | None = None
    """A typical east and north of the last survey that had the remembered zone."""
    last_place: tuple[float, float] | None = None
    """A typical longitude and latitude of the last survey that had the remembered method."""
    given: frozenset[Question] = frozenset()
    """The questions that the user has answered for these points. The other answers are from the last survey."""

    @property
    def has_points(self) -> bool:
        return bool(self.path or self.layer_id)

    @property
    def has_last_method(self) -> bool:
        """Whether the method or its frame is that of the last survey."""
        return any(self.is_remembered(question) for question in METHOD_AND_FRAMES)

    def to(self, question: Question) -> str:
        """Return the answer to a question."""
        return str(getattr(self, question.key))

    def is_remembered(self, question: Question) -> bool:
        """Return whether the answer is that of the last survey, and not one given for these points."""
        return question.key in REMEMBERED and bool(self.to(question)) and question not in self.given

    def without(self, questions: Iterable[Question]) -> Answers:
        """Return a copy in which these questions have no answer."""
        emptied: dict[str, Any] = {question.key: "" for question in questions}
        return replace(self, **emptied)

    def without_last_method(self) -> Answers:
        """Return a copy without the method and the frame, where they are only remembered."""
        return self.without(question for question in METHOD_AND_FRAMES if self.is_remembered(question))

    def with_answer(self, question: Question, value: str) -> Answers:
        """Return a copy with an answer that the user has just given."""
        changes: dict[str, Any] = {question.key: value, "given": self.given | {question}}
        return replace(self, **changes)


def parameters_of(answers: Answers) -> dict[str, object]:
    """Return the answers as the parameters of sirgas:survey or sirgas:rtk. Each must be one that can be read.

    `base_frame` is that of an official base. The points are in it too, so it is SOURCE_FRAME. The parameters
    BASE_FRAME and BASE_EPOCH are about the result of an own base, and come from `result_frame` and `result_date`.
    """
    parameters: dict[str, object] = {
        "SOURCE_FRAME": answers.service_frame or answers.base_frame,
        "SOURCE_EPOCH": answers.date,
        "CRS": answers.zone,
        "TARGET_FRAME": answers.target_frame,
        "COUNTRY": answers.country,
        "BASE_RESULT": answers.base_result,
        "BASE_FRAME": answers.result_frame,
        "BASE_EPOCH": answers.result_date,
        "BASE_MARK": answers.base_mark,
        "BASE_USED": answers.base_used,
    }
    if answers.base_frame == NATIONAL:
        del parameters["SOURCE_FRAME"]  # It is known once the points have been located.
    for question in LENGTHS:
        if answers.to(question):
            parameters[question.name] = number_or_nan(answers.to(question))
    return {name: value for name, value in parameters.items() if value != ""}


def recall(key: str) -> str:
    """Return a text from the user's QGIS settings, or "" if none was stored."""
    return str(QgsSettings().value(f"{SETTINGS}/{key}") or "")


def remember(key: str, value: str) -> None:
    QgsSettings().setValue(f"{SETTINGS}/{key}", value)


def first_answers(path: str = "", layer_id: str = "") -> Answers:
    """Return the answers with which new points start."""
    return Answers(
        path,
        layer_id,
        method=recall("method"),
        service_frame=recall("service_frame"),
        base_frame=recall("base_frame"),
        zone=recall("zone"),
        sigma_h=recall("sigma_h"),
        sigma_v=recall("sigma_v"),
        last_grid_point=(number_or_nan(recall("east")), number_or_nan(recall("north"))),
        last_place=(number_or_nan(recall("lon_deg")), number_or_nan(recall("lat_deg"))),
    )


def remember_answers(
    answers: Answers, grid_point: tuple[float, float] | None, place: tuple[float, float] | None
) -> None:
    """Store the answers that may serve the next survey.

    The method is stored with its `place`, a longitude and a latitude, and the zone with its `grid_point`, an east and
    a north. They are used again only for points nearby.
    """
    if answers.method != AS_STATED and place:
        lon_deg, lat_deg = place
        remember("lon_deg", f"{lon_deg:.2f}")
        remember("lat_deg", f"{lat_deg:.2f}")
        for question in METHOD_AND_FRAMES:
            remember(question.key, answers.to(question))
    if answers.zone and grid_point:
        east, north = grid_point
        remember("east", f"{east:.0f}")
        remember("north", f"{north:.0f}")
    for question in answers.given:
        if question.key in REMEMBERED and question not in METHOD_AND_FRAMES:
            remember(question.key, answers.to(question))
