import io
import re
import zipfile

import pytest

from sirgas_transform.core.writers.columns import number_column
from sirgas_transform.core.writers.workbook import workbook

pytest.importorskip("osgeo")

COLUMNS = [number_column("Height (m)", [1106.02]), number_column("Difference E (m)", [0.0004], decimals=4)]


def xml_of(extension, member):
    with zipfile.ZipFile(io.BytesIO(workbook(COLUMNS, extension))) as archive:
        return archive.read(member).decode()


def test_an_xlsx_shows_metres_with_three_decimals_and_differences_with_four():
    styles = xml_of(".xlsx", "xl/styles.xml")
    codes = {number: code for code, number in re.findall(r'formatCode="([^"]*)" numFmtId="(\d+)"', styles)}
    format_ids = re.findall(r'<xf numFmtId="(\d+)"', styles.partition("<cellXfs")[2])
    cell_styles = re.findall(r'<c r="[AB]2" s="(\d+)"', xml_of(".xlsx", "xl/worksheets/sheet1.xml"))
    assert [codes[format_ids[int(style)]] for style in cell_styles] == ["0.000", "0.0000"]


def test_an_ods_shows_metres_with_three_decimals_and_differences_with_four():
    xml = xml_of(".ods", "content.xml")
    decimals = dict(re.findall(r'style:name="(\w+)"><number:number number:decimal-places="(\d)"', xml))
    formats = dict(re.findall(r'style:name="(\w+)" style:family="table-cell" style:data-style-name="(\w+)"', xml))
    cell_styles = re.findall(r'default-cell-style-name="(\w+)"', xml)
    assert [decimals[formats[style]] for style in cell_styles] == ["3", "4"]
