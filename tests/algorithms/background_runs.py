"""Runs transform 25 times as the toolbox does, and prints each northing. The argument is the plugins' folder."""

import sys
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import QEventLoop


def main():
    sys.path += [
        sys.argv[1],
        str(Path(__file__).parents[1]),
        str(Path(QgsApplication.pkgDataPath()) / "python/plugins"),
    ]
    import sirgas_transform

    from layers import layer, rows

    plugin = sirgas_transform.classFactory(None)
    plugin.initProcessing()
    points = layer([(2e5, 82e5, 0)], "EPSG:32723", frame="ITRF2020", epoch=2025.5)
    for _ in range(25):
        context, feedback, loop, results = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop(), {}
        algorithm = QgsApplication.processingRegistry().algorithmById("sirgas:transform")
        task = QgsProcessingAlgRunnerTask(algorithm, {"INPUT": points, "OUTPUT": "TEMPORARY_OUTPUT"}, context, feedback)
        task.executed.connect(lambda _, found, results=results: results.update(found))
        task.executed.connect(loop.quit)
        QgsApplication.taskManager().addTask(task)
        loop.exec()
        print(rows(context.getMapLayer(results["OUTPUT"]))[0]["point"][1])
    plugin.unload()


application = QgsApplication([], True)
application.initQgis()
main()
application.exitQgis()
