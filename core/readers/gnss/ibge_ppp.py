"""Results of IBGE-PPP: the summary (.txt), the report (.sum) and the position at each epoch (.pos)."""

from __future__ import annotations

import contextlib
import re

import numpy as np

from ...base.document import Document
from ...base.messages import Message, SirgasError, tr
from ...base.numbers import not_a_number, parse_angle, to_number
from ...base.patterns import regex
from ...geodesy.ellipsoid import geocentric_to_geodetic
from ...geodesy.epochs import parse_epoch
from ...table.options import Options, Purpose
from ...table.our_fields import NORMAL_HEIGHT, Columns
from ...table.table import Table
from ..records import NUMBER, epoch_at, find, spaced
from .ppp import TrackHeadings, ppp_result, ppp_track

_SUMMARY = regex(r"^[ \t]*PROCES\b.*\n[ \t]*RINEX\b", re.MULTILINE)
_POSITIONS = regex(r"^DIR +FRAME +STN .*LAT\(d\).*", re.MULTILINE)
_DMS = r"(-?\d+ +\d+ +\d+[.,]\d+)"
_METRES = r"(-?\d[\d.,]*) m"
_NORMAL_HEIGHT_LABELS = ("HNOR", "FATCOR", "INCERT", "MODELO")
"""What the summary calls the fields of `NORMAL_HEIGHT`."""
_TRACK_HEADINGS = TrackHeadings("LON(d)", "LAT(d)", "HGT(m)", "SLON(m)", "SLAT(m)", "SHGT(m)")


def recognises(document: Document) -> bool:
    head = document.head
    return bool(_SUMMARY.search(head) or _POSITIONS.search(head) or ("IBGE-PPP" in head and "SECAO 1" in head))


def read(document: Document, options: Options) -> Table:
    if header := _POSITIONS.search(document.head):
        return _read_positions(document, header[0])
    try:
        if "SECAO 1" in document.head:
            return _read_report(document, options)
        return _read_summary(document)
    except ValueError as error:  # A value fits its pattern, and yet is no angle or number.
        raise document.error(not_a_number("LAT/LON", error)) from None


def official_note() -> Message:
    """Return the step by which a table says that it holds IBGE-PPP's official result."""
    return Message("Read as an IBGE-PPP summary, which is already official.")


def _read_summary(document: Document) -> Table:
    """Return the official result, from a .txt with a label and a value on each line."""
    text = document.searchable_text()
    if not re.search(r"^[ \t]*PROCES\s+\d", text, re.MULTILINE):
        raise document.not_stations(tr("it only explains the labels of a result, as LEIAME does."))

    def line(label: str, pattern: str) -> re.Match[str]:
        """Return the match of the line that has this label and then a value of this pattern."""
        return find(document, text, rf"^[ \t]*{label}[ \t]+{pattern}[ \t]*$", label)

    frame, epoch = line("DATUM", r"([^\s,]+),? .*?(\d{4}[.,]\d+)").groups()  # The first word and a decimal year.
    lon_deg = parse_angle(line("LON", _DMS)[1], "lon")
    lat_deg = parse_angle(line("LAT", _DMS)[1], "lat")
    height = to_number(line("HGEO", _METRES)[1])
    sigmas_95 = [to_number(line(label, _METRES)[1]) for label in ("SLON", "SLAT", "SHGEO")]
    result = ppp_result(
        name=line("MARCO", "(.*?)")[1],
        frame=frame,
        epoch=epoch_at(document, epoch),
        geodetic=(lon_deg, lat_deg, height),
        sigmas_95=sigmas_95,
        note=official_note(),
    )
    result.columns.update(_normal_height_columns(text))
    if start := re.search(r"^[ \t]*INICIO[ \t]+(\d{4}/\d\d/\d\d)", text, re.MULTILINE):
        with contextlib.suppress(SirgasError):  # The result does not depend on it.
            result.sessions = (parse_epoch(start[1]),)
    return result


def _normal_height_columns(summary: str) -> Columns:
    """Return those that the summary has of the normal height, its factor, its uncertainty and its model."""
    columns: Columns = {}
    for field, label in zip(NORMAL_HEIGHT, _NORMAL_HEIGHT_LABELS):
        match = re.search(rf"^[ \t]*{label}[ \t]+(?:{_METRES}|([A-Za-z]\S*))$", summary, re.MULTILINE)
        if not match:
            continue
        metres, word = match.groups()
        if metres:
            columns[field] = np.array([to_number(metres)])
        else:
            columns[field] = [word]
    return columns


def _read_report(document: Document, options: Options) -> Table:
    """Return the ITRF position in a .sum, at the middle of the session."""
    text = document.searchable_text()
    name = find(document, text, r"Nome do Marco *: *(.*?) *$", "Nome do Marco")[1]
    start = _session_limit(document, text, "Inicio")
    end = _session_limit(document, text, "Fim")
    heading = find(document, text, r"CARTESIANA +SIRGAS2000 +ITRF *\((\w+)\)", "CARTESIANA")
    section = _coordinates_section(text, heading.end())
    xyz = [_itrf_coordinate(document, section, axis) for axis in "XYZ"]
    sigmas_95 = [
        _sigma_95(document, section, "Longitude", _DMS),
        _sigma_95(document, section, "Latitude", _DMS),
        _sigma_95(document, section, "Alt. Geo.", NUMBER),
    ]
    result = ppp_result(
        name=name,
        frame=heading[1],
        epoch=(start + end) / 2,
        geodetic=geocentric_to_geodetic(xyz),
        sigmas_95=sigmas_95,
        note=_report_step(),
    )
    if summary := _summary_beside(document):
        advice = _summary_advice(summary.name)
        if options.purpose is Purpose.SURVEY:
            result.warn(advice)
        else:
            result.note(advice)
    return result


def is_lone_report(table: Table) -> bool:
    """Return whether a table was read from a report that has no official result beside it.

    A table keeps no trace of its format but its messages, so this looks for the two that `_read_report` leaves. Their
    templates are the same in every language and for any file's name.
    """
    templates = {message.template for message in table.messages}
    is_report = _report_step().template in templates
    has_summary_beside = _summary_advice(name="").template in templates
    return is_report and not has_summary_beside


def _report_step() -> Message:
    return Message("Read as an IBGE-PPP report: its ITRF column, at the middle of the session.")


def _summary_advice(name: str) -> Message:
    return Message(
        "IBGE-PPP's official result is in {name}, beside this report. Coordinates from the report can lie some "
        "centimetres from it: for the official ones, give that file.",
        name=name,
    )


def _session_limit(document: Document, report: str, label: str) -> float:
    """Return the epoch at which the session starts or ends."""
    time = find(document, report, rf"^ *{label} *: *(.+)", label)[1]
    return epoch_at(document, time)


def _coordinates_section(report: str, start: int) -> str:
    """Return the report from `start` up to section 3.4, whose table looks the same but compares with the RINEX header.

    Empty lines stand for those before `start`, so that an error gives the right line number.
    """
    lines_before = report.count("\n", 0, start)
    section = report[start:].partition("3.4 Diferenca")[0]
    return "\n" * lines_before + section


def _itrf_coordinate(document: Document, section: str, axis: str) -> float:
    pattern = spaced(rf"^ *{axis} \(m\)", NUMBER, NUMBER, NUMBER, NUMBER)
    _sirgas2000, itrf, _sigma, _difference = find(document, section, pattern, axis).groups()
    return float(itrf)


def _sigma_95(document: Document, section: str, label: str, value_pattern: str) -> float:
    pattern = spaced(rf"^ *{label} +\(\w+\)", value_pattern, value_pattern, NUMBER, NUMBER)
    _sirgas2000, _itrf, sigma, _difference = find(document, section, pattern, label).groups()
    return float(sigma)


def _summary_beside(report: Document) -> Document | None:
    """Return the summary that has the name of this report, with .txt for its extension, if there is one."""
    name = report.name.rpartition(".")[0].lower() + ".txt"
    with contextlib.suppress(SirgasError):
        for neighbour in report.neighbours():
            if neighbour.name.lower() == name and _SUMMARY.search(neighbour.head):
                return neighbour
    return None


def _read_positions(document: Document, header: str) -> Table:
    stations = ppp_track(document, header, _TRACK_HEADINGS, Message("Read as IBGE-PPP positions."))
    warning = Message(
        "These SIRGAS2000 positions are at the date of the survey, not at 2000.4: transform them with IBGE's "
        "parameters. In a static session only the last row is the result."
    )
    stations.warn(warning)
    return stations
