"""A spreadsheet. GDAL writes it, but with one narrow width for every column and without trailing zeros."""

from __future__ import annotations

import io
import re
import string
import zipfile

from ..readers.sheets.formulas import guarded_cell
from .columns import Column
from .gdal_file import written_by_gdal

WIDEST = 45
MARGIN = 3
"""In characters, as is the width of a column."""
MEASURED_ROWS = 500
CM_PER_CHARACTER = 0.2
MEASURE_STYLE = 1
HEADING_STYLE = 2
FINE_MEASURE_STYLE = 3
"""Places in the list of cell styles of GDAL's XLSX."""
STYLE_BY_DECIMALS = {3: MEASURE_STYLE, 4: FINE_MEASURE_STYLE}
"""A measure with another number of decimals keeps the general format."""


def workbook(columns: list[Column], extension: str) -> bytes:
    """Return an XLSX or an ODS whose columns fit their cells, and show measures with all their decimals."""
    columns = [_without_formulas(column, extension) for column in columns]
    plain = io.BytesIO(written_by_gdal(extension, columns))
    formatted = io.BytesIO()
    format_part = _format_xlsx if extension == ".xlsx" else _format_ods
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(formatted, "w") as new:
        for entry in old.infolist():
            new.writestr(entry, format_part(old.read(entry).decode(), columns))
    return formatted.getvalue()


def _without_formulas(column: Column, extension: str) -> Column:
    """Return a column in which no text would run as a formula."""
    heading = str(guarded_cell(column.heading, extension))
    return Column(heading, [guarded_cell(value, extension) for value in column.values], column.decimals)


def _width(column: Column) -> int:
    """Return the width that fits a column's heading and its first cells, in characters."""
    longest = max(len(str(cell)) for cell in [column.heading, *column.values[:MEASURED_ROWS]])
    return min(longest + MARGIN, WIDEST)


def _format_xlsx(xml: str, columns: list[Column]) -> str:
    """Return one XML file of an XLSX: the style sheet with our styles, or the sheet with widths and those styles."""
    if "<styleSheet" in xml:
        return _with_xlsx_styles(xml)
    widths = "".join(
        f'<col min="{number}" max="{number}" width="{_width(column)}" customWidth="1"/>'
        for number, column in enumerate(columns, 1)
    )
    xml = re.sub("<cols>.*</cols>", f"<cols>{widths}</cols>", xml, flags=re.DOTALL)

    # A number in the cell B7 starts as <c r="B7">, and takes a style as <c r="B7" s="1">.
    for decimals, style in STYLE_BY_DECIMALS.items():
        letters = "|".join(_letters(index) for index, column in enumerate(columns) if column.decimals == decimals)
        if letters:
            number_in_these_columns = rf'(<c r="(?:{letters})\d+")>'
            xml = re.sub(number_in_these_columns, rf'\1 s="{style}">', xml)
    cell_in_first_row = r'(<c r="[A-Z]+1")'
    return re.sub(cell_in_first_row, rf'\1 s="{HEADING_STYLE}"', xml)


def _with_xlsx_styles(xml: str) -> str:
    """Return GDAL's style sheet with three styles for dates and times, which we do not write, turned into ours."""
    # MEASURE_STYLE gets three decimals, and FINE_MEASURE_STYLE four.
    xml = xml.replace('formatCode="DD/MM/YY"', 'formatCode="0.000"')
    xml = xml.replace('formatCode="HH:MM:SS"', 'formatCode="0.0000"')
    # HEADING_STYLE gets a second font, which is bold, and GDAL's general number format, 164.
    xml = xml.replace('<fonts count="1">', '<fonts count="2">')
    xml = xml.replace("</fonts>", '<font><b/><sz val="10"/><name val="Arial"/></font></fonts>')
    return xml.replace('<xf numFmtId="166" xfId="0"/>', '<xf numFmtId="164" fontId="1" xfId="0" applyFont="1"/>')


def _letters(index: int) -> str:
    """Return the name of a spreadsheet's column.

    >>> _letters(0), _letters(25), _letters(26)
    ('A', 'Z', 'AA')
    """
    rounds, place = divmod(index, len(string.ascii_uppercase))
    start = _letters(rounds - 1) if rounds else ""
    return start + string.ascii_uppercase[place]


def _format_ods(xml: str, columns: list[Column]) -> str:
    """Return one XML file of an ODS with a width for each column, and its decimals on each measure."""
    styles = "".join(_ods_measure_style(decimals) for decimals in STYLE_BY_DECIMALS)
    definitions = ""
    for index, column in enumerate(columns):
        width_cm = _width(column) * CM_PER_CHARACTER
        cell_style = f"measure{column.decimals}" if column.decimals in STYLE_BY_DECIMALS else "Default"
        styles += (
            f'<style:style style:name="w{index}" style:family="table-column">'
            f'<style:table-column-properties style:column-width="{width_cm:.1f}cm"/></style:style>'
        )
        definitions += f'<table:table-column table:style-name="w{index}" table:default-cell-style-name="{cell_style}"/>'
    xml = xml.replace("</office:automatic-styles>", f"{styles}</office:automatic-styles>")
    gdal_definitions = r"(<table:table-column [^>]*/>\s*)+"
    return re.sub(gdal_definitions, definitions, xml)


def _ods_measure_style(decimals: int) -> str:
    """Return the XML of a cell style that shows so many decimals, named as "measure3" is, and of its number format."""
    return (
        f'<number:number-style style:name="decimals{decimals}">'
        f'<number:number number:decimal-places="{decimals}" number:min-integer-digits="1"/></number:number-style>'
        f'<style:style style:name="measure{decimals}" style:family="table-cell" '
        f'style:data-style-name="decimals{decimals}"/>'
    )
