"""What a table says of its frame, and whether the user must still say it."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..base.messages import SirgasError, tr
from ..base.patterns import regex
from ..geodesy.frames import (
    Frame,
    classical_advice,
    find_frame,
    get_frame,
    is_non_itrf_datum,
)
from ..geodesy.projection import CoordinateSystem
from .file_frames import frame_question
from .frame_precedence import file_prevails
from .headings import FRAME_NAME, folded
from .options import Purpose
from .position import user_named_position
from .reading import Column, Lack, Source, Statement
from .roles import COORDINATE_ROLES
from .title import mentioned_frames, stated_frame
from .worksheet import Worksheet

MOST_FRAMES = 50
"""Different cells by which two columns of frames are compared."""
MOST_SEARCHED = 1000
"""Different cells that are searched for any frame's name."""
MOST_LISTED = 5
"""Frames that the log names."""
LONGEST_FRAME_NAME = 39
# Where the projection starts: " / UTM" in "SIRGAS 2000 / UTM 23S", and " (fuso" in "SIRGAS2000 (fuso 23)".
_PROJECTION = regex(r"[\s/,(-]*(?:utm|fuso|huso|zon[ae])", re.IGNORECASE)


def frame_in_cell(text: str) -> str:
    """Return a cell's frame without its projection: "SIRGAS 2000" for "SIRGAS 2000 / UTM 23S"."""
    name = _PROJECTION.split(text, maxsplit=1)[0]
    return name if name != text and find_frame(name) else text


def frames_in_cells(texts: list[str]) -> list[str | None]:
    """Return the `frame_in_cell` of each cell, or None for an empty one."""
    name_by_text = {text: frame_in_cell(text) or None for text in set(texts)}
    return [name_by_text[text] for text in texts]


def holds_only_frames(sheet: Worksheet, column: int) -> bool:
    """Whether a column has filled cells, and the first of them each name a frame or a datum."""
    texts = sheet.cells.sample(column)
    return bool(texts) and all(_is_frame_or_datum(text) for text in texts)


def _is_frame_or_datum(text: str) -> bool:
    if len(text) > LONGEST_FRAME_NAME:
        return False
    return bool(find_frame(frame_in_cell(text))) or is_non_itrf_datum(text)


def marks_that_are_frames(sheet: Worksheet) -> list[int]:
    """Return the columns headed "marco" that hold frames.

    A "marco" is a survey mark in Portuguese, and a frame in Spanish.
    """
    marks = [column for column in sheet.with_role("station") if sheet.headings[column].meanings == {"mark"}]
    marks = [column for column in marks if column not in sheet.given and holds_only_frames(sheet, column)]
    # A name of letters alone may as well be that of a survey mark, so it must have a number, as "POSGAR07" has.
    return [column for column in marks if re.search(r"\d", sheet.cells.sample(column)[0])]


def choose_frame(sheet: Worksheet, system: CoordinateSystem | None) -> tuple[set[Frame | None], Statement]:
    """Take the column of frames if there is one, and return the rows' frames and where they come from.

    None among the frames stands for an unknown one.
    """
    options = sheet.options
    if options.purpose is Purpose.ROVER:
        _refuse_rover_on_other_datum(sheet)
        return {None}, Statement()
    column = _frame_column(sheet)
    if column is not None:
        sheet.take(sheet.column(column, "frame"))
    names, source = _stated_frame_names(sheet, column)
    _refuse_other_datums(sheet, names, column)
    _doubt_mentions(sheet, names)

    frames = set(map(find_frame, names))
    if options.frame and not _table_overrules_user(sheet, frames, column):
        return {options.frame}, Statement(options.frame.name, Source.PARAMETER)
    if names:
        _warn_of_unused_choice(sheet, frames)
        listed_names = sorted(names)[:MOST_LISTED]
        return frames, Statement(", ".join(listed_names), source)
    if system and system.frame and options.purpose is not Purpose.SURVEY:
        return {system.frame}, Statement(system.frame.name, Source.CRS)
    _ask_for_frame(sheet, system, has_column=column is not None)
    return {None}, Statement()


def _table_overrules_user(sheet: Worksheet, frames: set[Frame | None], column: int | None) -> bool:
    """Whether the frames that the table states go before the user's, as they do only in a survey or an import.

    Even there, the user's goes before names that we do not know, and before a layer's own field "frame".
    """
    states_known_frame = any(frames)
    return sheet.options.table_prevails and states_known_frame and not sheet.is_field(column, "frame")


def _warn_of_unused_choice(sheet: Worksheet, frames: set[Frame | None]) -> None:
    """Warn of each of the table's frames that is another ITRF than the one that the user chose."""
    chosen = sheet.options.frame
    for frame in frames:
        if frame and chosen and frame.itrf != chosen.itrf:
            sheet.warn(str(file_prevails(frame.name, chosen.name)))


def _stated_frame_names(sheet: Worksheet, column: int | None) -> tuple[set[str], Source]:
    """Return the frames that the column of frames names, or else the title, and which of the two that is."""
    if column is not None:
        return set(map(frame_in_cell, sheet.cells.distinct(column))), Source.COLUMN
    if in_title := stated_frame(sheet.cells.title):
        return {in_title}, Source.TITLE
    return set(), Source.NOWHERE


def _refuse_rover_on_other_datum(sheet: Worksheet) -> None:
    """Stop if a rover's points were converted to a datum that is no ITRF, since a shift does not undo that."""
    column = _frame_column(sheet.trial())
    names, _ = _stated_frame_names(sheet, column)
    _refuse_other_datums(sheet, names, column)


def _ask_for_frame(sheet: Worksheet, system: CoordinateSystem | None, has_column: bool) -> None:
    """Stop a job that needs the frame, where nothing has given it.

    Except in a survey, it goes on with a layer whose column of frames is empty, and with a file that has a CRS.
    Their rows' frames are settled later, one by one.
    """
    if not sheet.options.needs_frame:
        return
    if sheet.options.purpose is Purpose.SURVEY:
        question = frame_question()
        if mentions := ", ".join(mentioned_frames(sheet.cells.title)):
            question += " " + tr("The title mentions {datum}: if the points are in it, choose it.", datum=mentions)
        sheet.stop(question, lack=Lack.FRAME)
    elif sheet.geometry and not has_column:
        sheet.stop(tr("The layer does not say its reference frame, and its CRS names none. Choose the source frame."))
    elif not sheet.geometry and not system:
        sheet.stop(tr("It does not state its reference frame. Choose the frame."))


def _frame_column(sheet: Worksheet) -> int | None:
    """Return the column that gives the rows' frames, and note the doubts about it."""
    if given := sheet.chosen("frame"):
        return given[0]
    our_field = sheet.field("frame")
    if sheet.was_read_before:
        return our_field
    columns = _columns_headed_frame(sheet) or _vaguely_headed_frames(sheet)
    if not columns:
        _doubt_unheaded_frames(sheet)
        return None
    if in_our_table := [column for column in columns if sheet.headings[column].says("ours")]:
        return in_our_table[0]
    different_contents = {frozenset(_frames_in(sheet, column)) for column in columns}
    if len(different_contents) > 1:
        sheet.stop_for_rivals(columns, "frame")
    return our_field if our_field in columns else columns[0]


def _columns_headed_frame(sheet: Worksheet) -> list[int]:
    """Return the columns that are headed as the frame and name one. Warn of those that name none."""
    our_field = sheet.field("frame")
    headed = sheet.understood("frame")
    columns = [column for column in headed if column == our_field or _names_frames(sheet, column)]
    for column in set(headed) - set(columns):
        text = tr(
            'The column "{name}" is not taken as the frame, since "{value}" is none that we know.',
            name=sheet.cells.headings[column],
            value=sheet.cells.sample(column)[0],
        )
        sheet.warn(text, sheet.choices([column], "other"))
    return columns


def _vaguely_headed_frames(sheet: Worksheet) -> list[int]:
    """Return the columns that hold only frames, under a heading that may mean that, such as "Sistema" or "Marco"."""
    columns = [*sheet.understood("system"), *marks_that_are_frames(sheet)]
    return [column for column in columns if holds_only_frames(sheet, column)]


def _doubt_unheaded_frames(sheet: Worksheet) -> None:
    """Doubt a column that names frames under another heading, such as "Obs". It is not used."""
    options = sheet.options
    if options.purpose is Purpose.CLASSICAL:
        return
    assumed = _assumed_frame(sheet)
    for column in _unheaded_frame_columns(sheet):
        question = tr(
            'The column "{name}" says "{value}". Is that the frame of these points?',
            name=sheet.headings[column].text,
            value=sheet.cells.sample(column)[0],
        )
        frames = _frames_in(sheet, column)
        names_other_datum = any(isinstance(frame, str) for frame in frames)  # Only our own frames become a Frame.
        if names_other_datum:
            advice = classical_advice(question)  # It goes by the datum that the question quotes.
            sheet.stop(f"{question} {advice} {_unless_wrong()}", sheet.choices([column], "other"))
        elif options.needs_frame and not assumed:
            sheet.stop(question, sheet.choices([column], "frame", "other"))
        elif options.needs_frame and frames != {assumed}:
            sheet.warn(question, sheet.choices([column], "frame", "other"))


def _assumed_frame(sheet: Worksheet) -> Frame | None:
    """Return the frame that the user chose, or else that of the CRS."""
    if sheet.options.frame:
        return sheet.options.frame
    system = sheet.geometry.system if sheet.geometry else sheet.options.system
    return system.frame if system else None


def _unheaded_frame_columns(sheet: Worksheet) -> list[int]:
    """Return the columns that hold only frames, though neither their use nor their heading explains that."""
    with_a_use = sheet.taken_numbers | sheet.given
    columns = []
    for column, heading in enumerate(sheet.headings):
        is_headed_as_datum = heading.is_whole and heading.role in ("frame", "system", "crs", "geoid")
        is_explained = column in with_a_use or is_headed_as_datum or heading.says("former")
        if not is_explained and holds_only_frames(sheet, column):
            columns.append(column)
    return columns


def _frames_in(sheet: Worksheet, column: int) -> set[Frame | str]:
    """Return the frames in a column, with the plain text of each cell that is no frame of ours."""
    names = sorted(sheet.cells.distinct(column))[:MOST_FRAMES]
    return {find_frame(frame_in_cell(name)) or folded(name) for name in names}


def _names_frames(sheet: Worksheet, column: int) -> bool:
    """Whether any cell of a column looks like a frame or a datum. An "84" stands for WGS 84."""
    names = sorted(sheet.cells.distinct(column))[:MOST_SEARCHED]
    for name in names:
        is_known = find_frame(name) or is_non_itrf_datum(name)
        if is_known or FRAME_NAME.search(folded(name)) or "84" in name:
            return True
    return False


def _refuse_other_datums(sheet: Worksheet, names: set[str], column: int | None) -> None:
    """Stop if all rows are in a datum that is no ITRF. If only some are, they are rejected later."""
    if sheet.options.purpose is Purpose.CLASSICAL or sheet.is_field(column, "frame"):
        return
    if not names or not all(map(is_non_itrf_datum, names)):
        return
    try:
        get_frame(min(names))  # Its error says what to do with such a datum.
    except SirgasError as error:
        if column is None:
            sheet.stop(str(error))
        else:
            sheet.stop(f"{error} {_unless_wrong()}", sheet.choices([column], "other"))


def _doubt_mentions(sheet: Worksheet, names: set[str]) -> None:
    """Doubt a datum that the position's headings or the title name, and that is not the frame of the points.

    `names` are the frames that the table states for its rows.
    """
    if not sheet.options.needs_frame or any(map(is_non_itrf_datum, names)):
        return
    headings = [sheet.headings[column.number] for column in _coordinate_columns(sheet)]
    in_headings = sorted({heading.frame for heading in headings if heading.frame})
    headings_say = tr("The headings of the coordinates say {datum}.", datum=", ".join(in_headings))
    in_title = mentioned_frames(sheet.cells.title)
    title_says = tr("The title says {datum}.", datum=", ".join(in_title))
    used_itrfs = _itrfs(map(find_frame, names) if names else [sheet.options.stated_frame])

    for mentions, opening in ((in_headings, headings_say), (in_title, title_says)):
        mentioned_itrfs = _itrfs(map(_mentioned_frame, mentions))
        if any(map(_is_classical_mention, mentions)):
            _doubt_classical_mention(sheet, opening, names_a_frame_too=bool(mentioned_itrfs or names))
        elif used_itrfs and mentioned_itrfs and used_itrfs.isdisjoint(mentioned_itrfs):
            sheet.warn(opening + " " + tr("That is not the frame that the points are taken in."))


def _itrfs(frames: Iterable[Frame | None]) -> set[str]:
    return {frame.itrf for frame in frames if frame}


def _doubt_classical_mention(sheet: Worksheet, opening: str, names_a_frame_too: bool) -> None:
    """Stop for the classical datum that the sentence `opening` quotes, or only warn if it may be a former one.

    A table that names a frame too may only recall the old datum, as in "converted from SAD69 to SIRGAS2000".
    The user goes on by naming the columns of the position.
    """
    text = f"{opening} {classical_advice(opening)}"
    if names_a_frame_too or user_named_position(sheet):
        sheet.warn(text)
    else:
        settings = [sheet.setting(column.number, column.role or "") for column in _coordinate_columns(sheet)]
        sheet.stop(f"{text} {_unless_wrong()}", ["; ".join(settings)])


def _mentioned_frame(name: str) -> Frame | None:
    """Return the frame that a heading or a title means by a name. "SIRGAS" alone is SIRGAS2000."""
    if folded(name) == "sirgas":
        return find_frame("SIRGAS2000")
    return find_frame(name)


def _is_classical_mention(name: str) -> bool:
    """Whether a name is that of a datum that is no ITRF, or is short for SAD69 or Córrego Alegre."""
    return is_non_itrf_datum(name) or folded(name) in ("sad", "corrego")


def _coordinate_columns(sheet: Worksheet) -> list[Column]:
    return [column for role, column in sheet.taken.items() if role in COORDINATE_ROLES]


def _unless_wrong() -> str:
    return tr("Go on only if that is wrong, and the coordinates are in the frame that you chose.")
