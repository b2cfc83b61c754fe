"""What QGIS calls to load and unload the plugin."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider, QgsSettings

from .core import messages


class Plugin:
    provider: QgsProcessingProvider | None = None

    def initProcessing(self) -> None:
        if self.provider:
            return
        messages.use_language(QgsSettings().value("locale/userLocale") or QgsApplication.locale())
        # Only now, since the algorithms take their titles and help when they are imported.
        from .algorithms.provider import Provider

        self.provider = provider = Provider()
        QgsApplication.processingRegistry().addProvider(provider)
        # After that, since the models look their steps up in the registry.
        provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
