"""A workbook's XML, rewritten where GDAL would misread it or read too much."""

from __future__ import annotations

import io
import re
import zipfile
from datetime import datetime, timedelta
from functools import partial

from .. import markup
from ..document import Document

_BLANKS = (
    (re.compile(rb"<(?:\w{1,9}:)?c [^<>]*/>"), b""),
    (re.compile(rb"<(?:\w{1,9}:)?row [^<>]*(?:/>|>\s*</(?:\w{1,9}:)?row>)"), b""),
    (re.compile(rb'(number-rows-repeated=")\d{4,}'), rb"\g<1>1"),
)
_SHEET = re.compile(r"worksheets/[^/]*\.xml$|content\.xml$")
_NUMBER_CELL = re.compile(
    rb"<(?P<prefix>(?:\w{1,9}:)?)c (?P<attributes>[^<>]*)>\s*"
    rb"(?:<(?P=prefix)f\b[^<>]*(?:/>|>[^<>]*</(?P=prefix)f>)\s*)?"  # Its formula.
    rb"<(?P=prefix)v>(?P<days>\d{1,6}(?:\.\d+)?)</(?P=prefix)v>\s*</(?P=prefix)c>"
)
_ROW_OR_TABLE_END = re.compile(rb"</(?:\w{1,9}:)?(?:(?P<row>row|table-row)|sheetData|table)>")
# ECMA-376, part 1, 18.8.30: the built-in formats that show a date. 18.17.4: the days that they count from.
DATE_FORMATS = {*range(14, 18), 22, *range(27, 32), 36, 50, 51, 54, 57, 58}
DAY_ZERO = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}


def rewritten(document: Document, most_rows: int | None) -> bytes:
    """The workbook with its dates as text, and less its formatted empty cells.

    GDAL knows only some formats for a date and counts all days from 1900. Formatted empty cells can reach a million
    rows down, and make it give up.
    """
    date_styles = _date_styles(document)
    day_zero = DAY_ZERO[counts_from_1904(document)]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for member in {member.name: member for member in document.members}.values():
            with member.open() as stream:
                content = stream.read()
            if _SHEET.search(member.name):
                content = _first_rows(content, most_rows) if most_rows else content
                for pattern, replacement in _BLANKS:
                    content = pattern.sub(replacement, content)
                if date_styles:
                    content = _NUMBER_CELL.sub(partial(_as_date, styles=date_styles, day_zero=day_zero), content)
            archive.writestr(member.name.removeprefix(f"{document.name}/"), content)
    return packed.getvalue()


def counts_from_1904(document: Document) -> bool:
    settings = "".join(member.start for member in document.members if member.name.endswith("workbook.xml"))
    return bool(re.search("""date1904=["'](1|true)""", settings))


def _date_styles(document: Document) -> set[bytes]:
    """The numbers of an XLSX's cell styles that show a day, a month or a year."""
    formats = set(DATE_FORMATS)
    styles: list[int] = []
    section = [""]

    def start(parser: object, tag: str, attributes: dict[str, str]) -> None:
        kind = tag.rpartition(" ")[2]
        number = attributes.get("numFmtId", "")
        if kind in ("cellXfs", "cellStyleXfs", "dxfs"):
            section[0] = kind
        elif kind == "xf" and section[0] == "cellXfs":
            styles.append(int(number) if number.isdigit() else 0)
        elif kind == "numFmt" and number.isdigit() and not section[0]:
            code = re.sub(r'"[^"]*"|\[[^\]]*\]|\\.|general|standard', "", attributes.get("formatCode", "").lower())
            if re.search("[dy]", code) and not re.search("[0#]", code.partition(".")[0]):
                formats.add(int(number))

    for member in document.members:
        if member.name.endswith("xl/styles.xml"):
            markup.parse(member, start)
    return {str(style).encode() for style, number in enumerate(styles) if number in formats}


def _as_date(cell: re.Match[bytes], styles: set[bytes], day_zero: datetime) -> bytes:
    attributes = dict(re.findall(rb'(\w+)="([^"]*)"', cell["attributes"]))
    days = float(cell["days"])
    if attributes.get(b"s") not in styles or attributes.get(b"t", b"n") != b"n" or days < 1:
        return cell[0]
    moment = day_zero + timedelta(seconds=round(days * 86400))
    text = moment.strftime("%Y/%m/%d %H:%M:%S").removesuffix(" 00:00:00").encode()
    place = b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
    xml = b'<@c%s t="inlineStr"><@is><@t>%s</@t></@is></@c>' % (place, text)
    return xml.replace(b"@", cell["prefix"])


def _first_rows(content: bytes, most_rows: int) -> bytes:
    """Each table of the XML, without the rows after its first ones."""
    kept = []
    start = 0
    rows = 0
    for end in _ROW_OR_TABLE_END.finditer(content):
        rows += 1
        if end["row"] and rows == most_rows:
            kept.append(content[start : end.end()])
        elif not end["row"]:
            start = end.start() if rows > most_rows else start
            rows = 0
    return b"".join([*kept, content[start:]])
