import zipfile

import pytest

from sirgas_transform.core import SirgasError
from sirgas_transform.core.readers import read_rows

import samples
from support import BRAZ_XYZ, MM, gap, geodetic

ogr = pytest.importorskip("osgeo.ogr", reason="spreadsheets are read by GDAL")


@pytest.fixture(params=["XLSX", "ODS"])
def workbook(request, tmp_path):
    """An empty sheet, then one with typed numbers and dates beside angles as text."""
    path = tmp_path / f"book.{request.param.lower()}"
    book = ogr.GetDriverByName(request.param).CreateDataSource(str(path))
    book.CreateLayer("Capa").CreateField(ogr.FieldDefn("Relatório", ogr.OFTString))
    sheet = book.CreateLayer("Pontos")
    cells = {
        "Vértice": (ogr.OFTString, "007"),
        "Latitude": (ogr.OFTString, samples.LAT_DMS.replace(".", ",")),
        "Longitude": (ogr.OFTString, samples.LON_DMS.replace(".", ",")),
        "Altura": (ogr.OFTReal, 105.992),
        "Data": (ogr.OFTDate, "2020/07/02"),
        "Referencial": (ogr.OFTString, "IGS14"),
    }
    for name, (kind, _) in cells.items():
        sheet.CreateField(ogr.FieldDefn(name, kind))
    feature = ogr.Feature(sheet.GetLayerDefn())
    for name, (_, value) in cells.items():
        feature.SetField(name, value)
    sheet.CreateFeature(feature)
    del feature, sheet, book
    return path.rename(tmp_path / "pontos.bin")


def repacked(path, change, members=("sheet2.xml", "content.xml")):
    with zipfile.ZipFile(path) as book:
        return samples.archive(
            **{name: change(book.read(name)) if name.endswith(members) else book.read(name) for name in book.namelist()}
        )


def test_a_workbook_gives_what_a_clean_file_gives(workbook):
    stations = read_rows(workbook)
    assert (stations.columns["station"], list(stations.columns["epoch"]), stations.reasons) == (["007"], [2020.5], {})
    assert gap(stations.geodetic, (*geodetic(BRAZ_XYZ)[0, :2], 105.992)) < 0.3 * MM


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml[:-40], "damaged"),
        (lambda xml: xml.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1), "entities"),
    ],
)
def test_a_damaged_workbook_is_refused(workbook, write, change, message):
    with pytest.raises(SirgasError, match=message):
        read_rows(write("bad.xlsx", repacked(workbook, change)))


@pytest.mark.parametrize("workbook", ["XLSX"], indirect=True)
@pytest.mark.parametrize(
    ("member", "anchor", "setting", "message"),
    [
        ("workbook.xml", "<sheets", '<workbookPr date1904="1"/>', "1904"),
        ("styles.xml", "<fonts", '<numFmt formatCode="[h]°mm"/>', "angles as times"),
    ],
)
def test_settings_that_change_what_a_number_means_are_refused(workbook, write, member, anchor, setting, message):
    changed = repacked(workbook, lambda xml: xml.decode().replace(anchor, setting + anchor).encode(), member)
    with pytest.raises(SirgasError, match=message):
        read_rows(write("mac.xlsx", changed))


def test_formatted_empty_cells_far_below_are_no_damage(workbook, write):
    far = {
        b"</sheetData>": b'<row r="20000"><c r="A20000" s="1"/></row>',
        b"</table:table>": b'<table:table-row table:number-rows-repeated="65496"><table:table-cell/></table:table-row>'
        * 2,
    }

    def formatted(xml):
        for end, rows in far.items():
            xml = xml.replace(end, rows + end)
        return xml

    assert read_rows(write("far.bin", repacked(workbook, formatted))).columns["station"] == ["007"]


@pytest.mark.parametrize("workbook", ["XLSX"], indirect=True)
def test_a_hidden_sheet_is_passed_over(workbook, write):
    hidden = repacked(
        workbook,
        lambda xml: xml.replace(b'name="Pontos"', b'name="Pontos" state="hidden"').replace(b' state="visible"', b""),
        "workbook.xml",
    )
    with pytest.raises(SirgasError, match="no station file"):
        read_rows(write("hidden.xlsx", hidden))
