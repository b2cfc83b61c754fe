"""What a table says of its frame, and whether the user must still say it."""

from __future__ import annotations

import re

from ..geodesy.frames import CLASSICAL_DATUM, OTHER_DATUM, Frame, classical_advice, find_frame, get_frame
from ..geodesy.projection import CoordinateSystem
from ..messages import SirgasError, tr
from .defaults import which_frame
from .headings import FRAME_NAME, plain
from .options import Purpose
from .reading import Source, Statement
from .title import stated_frame
from .worksheet import Worksheet

MOST_FRAMES = 50


def frame_in_cell(text: str) -> str:
    """A cell's frame without its projection, as in "SIRGAS 2000 / UTM 23S"."""
    name = re.split(r"(?i)[\s/,(-]*(?:utm|fuso|huso|zon[ae])", text, maxsplit=1)[0]
    return name if name != text and find_frame(name) else text


def holds_only_frames(sheet: Worksheet, column: int) -> bool:
    texts = sheet.cells.sample(column)
    return bool(texts) and all(
        len(text) < 40 and (find_frame(frame_in_cell(text)) or _is_other_datum(text)) for text in texts
    )


def choose_frame(sheet: Worksheet, system: CoordinateSystem | None) -> tuple[set[Frame | None], Statement]:
    """The frames that the rows will be taken in, with None for an unknown one, and where they come from."""
    options = sheet.options
    column = _frame_column(sheet)
    in_title = stated_frame(sheet.cells.title)
    names = set()
    source = Source.NOWHERE
    if column is not None:
        sheet.take(sheet.column(column, "frame"))
        names = set(map(frame_in_cell, sheet.cells.distinct(column)))
        source = Source.COLUMN
    elif in_title:
        names = {in_title}
        source = Source.TITLE
    _refuse_other_datums(sheet, names, column)
    _doubt_mentions(sheet, names, in_title)

    frames = set(map(find_frame, names))
    prevails = options.table_prevails and not sheet.is_field(column, "frame")
    if options.frame and not (prevails and any(frames)):
        return {options.frame}, Statement(options.frame.name, Source.PARAMETER)
    if names:
        return frames, Statement(", ".join(sorted(names)[:5]), source)
    if system and system.frame and options.purpose is not Purpose.SURVEY:
        return {system.frame}, Statement(system.frame.name, Source.CRS)

    if options.purpose is Purpose.SURVEY:
        sheet.stop(which_frame())
    elif options.needs_frame and sheet.geometry and column is None:
        sheet.stop(tr("The layer does not say its reference frame, and its CRS names none. Choose the source frame."))
    elif options.needs_frame and not sheet.geometry and not system:
        sheet.stop(tr("It does not state its reference frame. Choose the frame."))
    return {None}, Statement()


def _frame_column(sheet: Worksheet) -> int | None:
    if given := sheet.chosen("frame"):
        return given[0]
    ours = sheet.field("frame")
    if sheet.was_read_before:
        return ours
    headed = sheet.whole("frame")
    columns = [column for column in headed if column == ours or _names_frames(sheet, column)]
    for column in set(headed) - set(columns):
        text = tr(
            'The column "{name}" is not taken as the frame, since "{value}" is none that we know.',
            name=sheet.cells.headings[column],
            value=sheet.cells.sample(column)[0],
        )
        sheet.warn(text, sheet.choices([column], "other"))
    if not columns:
        _doubt_unheaded_frames(sheet)
        return None
    if in_our_table := [column for column in columns if sheet.headings[column].says("ours")]:
        return in_our_table[0]
    if len({frozenset(_frames_in(sheet, column)) for column in columns}) > 1:
        sheet.stop_for_rivals(columns, "frame")
    return ours if ours in columns else columns[0]


def _doubt_unheaded_frames(sheet: Worksheet) -> None:
    """A column that names frames under another heading, such as "Sistema", is not used but must not be missed."""
    options = sheet.options
    system = sheet.geometry.system if sheet.geometry else options.system
    assumed = options.frame or (system and system.frame)
    for column, heading in enumerate(sheet.headings):
        is_explained = heading.is_whole or heading.says("former") or column in sheet.given
        if is_explained or options.purpose is Purpose.CLASSICAL or not holds_only_frames(sheet, column):
            continue
        text = tr(
            'The column "{name}" says "{value}". Is that the frame of these points?',
            name=heading.text,
            value=sheet.cells.sample(column)[0],
        )
        frames = _frames_in(sheet, column)
        is_no_itrf = any(isinstance(frame, str) for frame in frames)
        if is_no_itrf:
            sheet.stop(f"{text} {classical_advice()}", sheet.choices([column], "other"))
        elif options.needs_frame and not assumed:
            sheet.stop(text, sheet.choices([column], "frame", "other"))
        elif options.needs_frame and frames != {assumed}:
            sheet.warn(text, sheet.choices([column], "frame", "other"))


def _frames_in(sheet: Worksheet, column: int) -> set[Frame | str]:
    names = sorted(sheet.cells.distinct(column))[:MOST_FRAMES]
    return {find_frame(frame_in_cell(name)) or plain(name) for name in names}


def _names_frames(sheet: Worksheet, column: int) -> bool:
    names = sorted(sheet.cells.distinct(column))[: MOST_FRAMES * 20]
    return any(
        find_frame(name) or FRAME_NAME.search(plain(name)) or _is_other_datum(name) or "84" in name for name in names
    )


def _is_other_datum(name: str) -> bool:
    return bool(CLASSICAL_DATUM.search(name) or OTHER_DATUM.search(name))


def _refuse_other_datums(sheet: Worksheet, names: set[str], column: int | None) -> None:
    """Where only some rows are in such a datum, they are rejected later."""
    if sheet.options.purpose is Purpose.CLASSICAL or sheet.is_field(column, "frame"):
        return
    if names and all(map(_is_other_datum, names)):
        try:
            get_frame(min(names))
        except SirgasError as error:
            sheet.stop(str(error), [] if column is None else sheet.choices([column], "other"))


def _doubt_mentions(sheet: Worksheet, names: set[str], in_title: str | None) -> None:
    """A datum that the title or the position's headings name, and that is not the frame."""
    if not sheet.options.needs_frame:
        return
    used = {find_frame(name) for name in names} or {sheet.options.stated_frame}
    itrfs = {frame.itrf for frame in used if frame}
    mentions = [
        sheet.headings[column.number].frame
        for role, column in sheet.taken.items()
        if role in ("lat", "north", "ecef_x")
    ]
    for mention in filter(None, mentions):
        frame = find_frame("SIRGAS2000" if plain(mention) == "sirgas" else mention)
        text = tr("The headings of the coordinates say {datum}.", datum=mention)
        if _is_other_datum(mention) or plain(mention) in ("sad", "corrego"):
            position = [column for role, column in sheet.taken.items() if role in ("lat", "lon", "east", "north")]
            setting = "; ".join(sheet.setting(column.number, column.role or "") for column in position)
            sheet.stop(f"{text} {classical_advice()}", [setting])
        elif frame and itrfs and frame.itrf not in itrfs:
            sheet.warn(text + " " + tr("That is not the frame that the points are taken in."))
    if (datum := CLASSICAL_DATUM.search(plain(sheet.cells.title))) and not any(map(_is_other_datum, names)):
        sheet.warn(
            tr("The file mentions {datum}, which is no ITRF.", datum=datum[0].upper()) + " " + classical_advice()
        )
    elif in_title and (frame := find_frame(in_title)) and frame.itrf not in itrfs:
        text = tr("The title says {datum}.", datum=in_title)
        sheet.warn(text + " " + tr("That is not the frame that the points are taken in."))
