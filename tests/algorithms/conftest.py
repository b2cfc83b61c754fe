"""A real QGIS, with the plugin loaded the way QGIS loads it."""

import os
import sys
import tempfile
from pathlib import Path

import pytest

PROFILE = tempfile.TemporaryDirectory()
os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=PROFILE.name)


@pytest.fixture(scope="session", autouse=True)
def plugin():
    from qgis.core import QgsApplication

    import sirgas_transform

    application = QgsApplication([], True)
    application.initQgis()
    sys.path.append(str(Path(application.pkgDataPath()) / "python" / "plugins"))
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = sirgas_transform.classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()
    application.exitQgis()
