"""The bytes of a file that one of GDAL's drivers writes."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from typing import Any

from ..base.messages import SirgasError, tr
from ..base.patterns import regex
from .columns import Column

CONTROLS = regex(r"[\0-\x08\x0b\x0c\x0e-\x1f]")
"""Characters that XML cannot hold."""
LONG_INTEGER = 10**15
"""A double, and so a spreadsheet, keeps only 15 digits for certain."""


def written_by_gdal(
    extension: str, columns: list[Column], shapes_wkt: Sequence[str] = (), styles: Sequence[str] = ()
) -> bytes:
    """Return a file with a feature for each row. `shapes_wkt` and `styles` are empty, or have one for each row."""
    try:
        from osgeo import gdal, ogr
    except ImportError:
        raise SirgasError(tr("This format needs GDAL's Python bindings. Choose CSV instead.")) from None
    driver = extension.removeprefix(".").upper()
    path = f"/vsimem/{uuid.uuid4().hex}{extension}"
    dataset = ogr.GetDriverByName(driver).CreateDataSource(path)
    geometry_type = ogr.wkbUnknown if shapes_wkt else ogr.wkbNone
    layer = dataset.CreateLayer(tr("Points"), geom_type=geometry_type)
    fields = [_add_field(layer, column) for column in columns]
    row_count = len(columns[0].values)
    for row in range(row_count):
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, values in fields:
            if values[row] is not None:
                feature.SetField(index, values[row])
        if shapes_wkt:
            feature.SetGeometry(ogr.CreateGeometryFromWkt(shapes_wkt[row]))
        if styles and styles[row]:
            feature.SetStyleString(styles[row])
        if layer.CreateFeature(feature) != ogr.OGRERR_NONE:
            raise SirgasError(tr("{name} cannot be written: {cause}", name=driver, cause=gdal.GetLastErrorMsg()))
    del layer, dataset  # GDAL writes a file when its last reference goes.
    return _take_from_memory(path)


def _add_field(layer: Any, column: Column) -> tuple[int, list[Any]]:
    """Give the layer a field for a column, unless it has one. Return its index, and the values in its type."""
    from osgeo import ogr

    values = column.values
    types = set(map(type, values)) - {type(None)}
    has_long_integers = any(type(value) is int and abs(value) >= LONG_INTEGER for value in values)
    if types and types <= {int, float} and not has_long_integers:
        field_type = ogr.OFTInteger64 if types == {int} else ogr.OFTReal
    else:
        field_type = ogr.OFTString
        values = [None if value is None else CONTROLS.sub(" ", str(value)) for value in values]
    # Some drivers start a layer with fields of their own, which we only fill: Layer in a DXF, and Name in a KML.
    is_drivers_own = layer.GetLayerDefn().GetFieldIndex(column.heading) >= 0
    if not is_drivers_own:
        layer.CreateField(ogr.FieldDefn(column.heading, field_type))
    return layer.GetLayerDefn().GetFieldIndex(column.heading), values


def _take_from_memory(path: str) -> bytes:
    """Return the content of one of GDAL's files in memory, and delete the file."""
    from osgeo import gdal

    file = gdal.VSIFOpenL(path, "rb")
    size = gdal.VSIStatL(path).size
    content = bytes(gdal.VSIFReadL(1, size, file))
    gdal.VSIFCloseL(file)
    gdal.Unlink(path)
    return content
