"""The toolbox's menu entry that opens one of our models in the Model Designer."""

from __future__ import annotations

from processing.gui.ContextAction import ContextAction
from qgis.core import QgsProcessingModelAlgorithm

from ..core.messages import tr
from .models import CHAINS, definition


class OpenInDesigner(ContextAction):
    def __init__(self) -> None:
        super().__init__()
        self.name = tr("Open a Copy in the Model Designer…")

    def _definitions(self) -> list[dict[str, object]]:
        return [definition(chain) for chain in CHAINS if self.itemData.id() == f"sirgas:{chain.key}"]

    def isEnabled(self) -> bool:
        return bool(self._definitions())

    def execute(self) -> None:
        from processing.modeler.ModelerDialog import ModelerDialog

        model = QgsProcessingModelAlgorithm()
        model.loadVariant(self._definitions()[0])
        ModelerDialog.create(model).show()
