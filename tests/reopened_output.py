"""Write a GeoPackage, open it by its file's name alone, and print how many features it has."""

import sys

from qgis.core import QgsVectorLayer

import bootstrap
from layers import layer, run
from support import BRASILIA


def reopened_count(path):
    run("transform", INPUT=layer([BRASILIA], frame="ITRF2020", epoch=2025.5), OUTPUT=path)
    return QgsVectorLayer(path).featureCount()


with bootstrap.qgis():
    print(reopened_count(sys.argv[1]), flush=True)
