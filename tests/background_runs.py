"""Runs transform 25 times as the toolbox does, and prints each northing."""

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import QEventLoop

import bootstrap
from layers import layer, rows


def run_in_background(points):
    context, feedback, loop, results = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop(), {}
    algorithm = QgsApplication.processingRegistry().algorithmById("sirgas:transform")
    task = QgsProcessingAlgRunnerTask(algorithm, {"INPUT": points, "OUTPUT": "TEMPORARY_OUTPUT"}, context, feedback)
    task.executed.connect(lambda _, found: results.update(found))
    task.executed.connect(loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    return rows(context.getMapLayer(results["OUTPUT"]))[0]["point"][1]


with bootstrap.qgis():
    for _ in range(25):
        print(run_in_background(layer([(2e5, 82e5, 0)], "EPSG:32723", frame="ITRF2020", epoch=2025.5)))
