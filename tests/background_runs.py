"""Runs transform 25 times as the toolbox does, and prints each northing."""

from qgis.core import QgsProcessingContext

import bootstrap
from layers import layer, rows, run_in_background


def northing():
    context, points = QgsProcessingContext(), layer([(2e5, 82e5, 0)], "EPSG:32723", frame="ITRF2020", epoch=2025.5)
    results = run_in_background("transform", context, INPUT=points, OUTPUT="TEMPORARY_OUTPUT")
    return rows(context.getMapLayer(results["OUTPUT"]))[0]["point"][1]


with bootstrap.qgis():
    for _ in range(25):
        print(northing())
