"""Starts, reloads and stops the plugin in the folder given, as QGIS's plugin manager does, and prints what it sees."""

import gc
import json
import sys
import threading

from qgis import utils
from qgis.core import QgsApplication, QgsProcessingContext, QgsSettings

import bootstrap
from layers import Log, layer, run


def state():
    from processing.core.ProcessingConfig import ProcessingConfig
    from processing.gui.ProviderActions import ProviderContextMenuActions

    provider = QgsApplication.processingRegistry().providerById("sirgas")
    return {
        "titles": {each.name(): each.displayName() for each in provider.algorithms()} if provider else None,
        "settings": len(ProcessingConfig.settings),
        "actions": len(ProviderContextMenuActions.actions),
        "threads": threading.active_count(),
        "modules": [name for name in sys.modules if name.startswith("sirgas_transform")],
    }


def warnings_of(algorithm, points):
    log = Log()
    algorithm.run({"INPUT": points, "OUTPUT": "TEMPORARY_OUTPUT"}, QgsProcessingContext(), log)
    return log.warnings


def main(folder, *locales):
    sys.path.append(folder)
    utils.plugin_paths = [folder]
    utils.updateAvailablePlugins()
    seen = {"before": state()}
    earlier = None
    for locale in locales:
        QgsSettings().setValue("locale/userLocale", locale)
        assert utils.loadPlugin("sirgas_transform")
        assert utils.startPlugin("sirgas_transform")
        at_start = state()["modules"]
        points = layer([(-47.0, -15.0, 0.0), (0.0, 0.0, 0.0)], frame="ITRF2020", epoch=2025.5)
        seen[locale] = {"warnings": run("transform", INPUT=points)["warnings"], "at start": at_start, **state()}
        if earlier:
            seen[locale]["by the earlier algorithm"] = warnings_of(earlier, points)
        earlier = QgsApplication.processingRegistry().createAlgorithmById("sirgas:transform")
        from sirgas_transform.core import parse_epoch  # As a script in the console does.

        assert parse_epoch("2015") == 2015
        __import__("sirgas_transform.algorithms.window.window", fromlist=["SurveyWindow"])  # As the toolbar's button.
        assert utils.unloadPlugin("sirgas_transform")
    gc.collect()
    seen["after"] = state()
    seen["when switched off"] = warnings_of(earlier, points)
    print(json.dumps(seen))


with bootstrap.qgis(with_plugin=False):
    main(*sys.argv[1:])
