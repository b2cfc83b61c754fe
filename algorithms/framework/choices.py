"""Choices as the user's language names them. What is stored, in scripts and in models, is the same in all."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterEnum
from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsCheckableComboBox,
    QgsGui,
    QgsProcessingGui,
    QgsProcessingParameterWidgetFactoryInterface,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QWidget

from ...core.base.messages import SirgasError, tr
from ...core.geodesy.countries import COUNTRY_CODES, NATIONAL, country_of_frame, get_country
from ...core.geodesy.frames import FRAME_NAMES, get_frame
from .choice_widgets import REQUIRED, WIDGET_TYPE
from .values import chosen_option

LABELS = {
    NATIONAL: tr("The official frame of the points' country"),
    "GEOIDE-Ar16": tr("GEOIDE-Ar16 (heights in Argentina)"),
    "QGeoidCOL2023": tr("QGeoidCOL2023 (heights in Colombia)"),
    "GGM10": tr("GGM10 (heights in Mexico)"),
    "auto": tr("Automatic"),
    "fields": tr("The points' own velocities"),
    "ITRF2020-PMM": tr("The built-in plate model (ITRF2020-PMM)"),
    "file": tr("My own file"),
    "id": tr("The same name"),
    "nearest": tr("The nearest point"),
    "latest": tr("The latest"),
    "earliest": tr("The earliest"),
    "all": tr("All"),
    "date": tr("The one valid on a date"),
    "collocation": tr("Collocation (a smooth surface)"),
    "helmert": tr("Helmert (7 parameters)"),
    "translation": tr("Translation (3 parameters)"),
    "both": tr("Arrows and colours"),
    "horizontal": tr("Arrows"),
    "vertical": tr("Colours"),
    "tolerance": tr("Within or outside the tolerance"),
    "ellipses": tr("Arrows and error ellipses"),
    "diff": tr("Differences"),
    "shift": tr("Shifts"),
    "velocity": tr("Velocities"),
    "vdiff": tr("Differences of velocity"),
    "reference": tr("The reference layer's velocities"),
    "weekly": tr("SIRGAS weekly solution"),
    "series": tr("SIRGAS station series"),
    "SAD69": tr("SAD69: classical network, before 1996"),
    "SAD69/96": tr("SAD69/96: classical network, adjustment of 1996"),
    "SAD69-GPS": tr("SAD69-GPS: Doppler or GPS"),
    "CA61": "CA61: Córrego Alegre 1961",
    "CA7072": "CA7072: Córrego Alegre 1970+1972",
    "hgeoHNOR2020": tr("hgeoHNOR2020 (normal heights in Brazil)"),
    "ProGriD": tr("ProGriD (SAD69 and Córrego Alegre)"),
    "VEL-Ar": tr("VEL-Ar (Argentina, with earthquakes)"),
    "earthquakes": tr("Earthquakes (USGS catalogue)"),
    "closest": tr("Closest to the official stations"),
    "table": tr("Table of coordinates"),
    "sigef": tr("SIGEF's columns"),
    "pnezd": tr("PNEZD, for CAD and field controllers"),
}


def label_of(option: str) -> str:
    """Return what the list shows for an option. A national frame stands with its country."""
    if option in COUNTRY_CODES:
        return str(get_country(option).name)
    if option in FRAME_NAMES and (country := country_of_frame(get_frame(option))):
        return f"{option} ({country.name})"
    if option == "ITRF2020":
        return f"{option} ({tr('PPP and RTX today')})"
    return LABELS.get(option, option)


class ChoiceWrapper(QgsAbstractProcessingParameterWidgetWrapper):
    """A box that shows each option's label, and gives the option itself."""

    def createWidget(self) -> QComboBox:
        parameter = self.parameterDefinition()
        box = QgsCheckableComboBox() if parameter.allowMultiple() else QComboBox()
        self.box = box
        if parameter.flags() & parameter.Flag.FlagOptional:
            box.addItem(tr("Choose one…") if parameter.metadata().get(REQUIRED) else "", None)
        for option in parameter.options():
            box.addItem(label_of(option), option)
        box.setToolTip(parameter.toolTip())
        box.setMaxVisibleItems(20)
        changed = box.checkedItemsChanged if parameter.allowMultiple() else box.currentIndexChanged
        changed.connect(self._announce_change)
        return box

    def createLabel(self) -> QLabel | None:
        parameter = self.parameterDefinition()
        label = super().createLabel()
        if label and parameter.metadata().get(REQUIRED):
            label.setText(parameter.description())
        return label

    def createWrappedWidget(self, context: object) -> QComboBox:
        """Return the box to a caller in Python. QGIS's bindings would wrap it again, and crash when it is deleted."""
        box = self.createWidget()
        self.setWidgetValue(self.parameterDefinition().defaultValueForGui(), context)
        return box

    def wrappedWidget(self) -> QComboBox:
        return self.box

    def _announce_change(self) -> None:
        self.widgetValueHasChanged.emit(self)

    def setWidgetValue(self, value: Any, context: object) -> None:
        if self.parameterDefinition().allowMultiple():
            self._check_options(value or ())
        else:
            self._select_option(value)

    def _check_options(self, value: Any) -> None:
        chosen = value.split(",") if isinstance(value, str) else value
        for index in range(self.box.count()):
            is_chosen = self.box.itemData(index) in chosen
            self.box.setItemCheckState(index, Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)

    def _select_option(self, value: Any) -> None:
        parameter = self.parameterDefinition()
        box = self.box
        try:
            option = chosen_option(parameter, str(value or ""))
        except SirgasError:
            option = parameter.defaultValue()
        if option and box.findData(option) < 0:  # A frame that is known but not listed.
            box.addItem(option, option)
        box.setCurrentIndex(box.findData(option) if option else 0)

    def widgetValue(self) -> object:
        if self.parameterDefinition().allowMultiple():
            return self.box.checkedItemsData()
        return self.box.currentData()


class ChoiceFactory(QgsProcessingParameterWidgetFactoryInterface):
    """What a parameter's `widget_type` names."""

    def parameterType(self) -> str:
        return WIDGET_TYPE

    def createWidgetWrapper(self, parameter: QgsProcessingParameterEnum, mode: Any) -> ChoiceWrapper:
        return ChoiceWrapper(parameter, mode)

    def compatibleParameterTypes(self) -> list[str]:
        return ["enum", "string"]

    def compatibleOutputTypes(self) -> list[str]:
        return ["outputString"]


class Choice(ChoiceWrapper):
    """What a parameter's `class` names.

    Processing also passes it a row and a column of the batch table, and the rest of the metadata. We need neither.
    """

    def __new__(cls, parameter: QgsProcessingParameterEnum, dialog: Any, *place: int, **metadata: str) -> Any:
        """Return a Choice, but in the designer QGIS's own widget, the only kind that it takes.

        That widget is no Choice, so Python does not call `__init__` for it.
        """
        is_in_designer = type(dialog).__name__ == "ModelerParametersDialog"
        if is_in_designer:
            return _designer_widget(parameter, dialog)
        return super().__new__(cls)

    def __init__(self, parameter: QgsProcessingParameterEnum, dialog: Any, *place: int, **metadata: str) -> None:
        super().__init__(parameter, QgsProcessingGui.WidgetType.Standard)
        self.setDialog(dialog)


def _designer_widget(parameter: QgsProcessingParameterEnum, dialog: Any) -> QWidget:
    """Return QGIS's widget for a choice of a model's step, translated. From 3.40 on, its box is from our factory."""
    registry = QgsGui.processingGuiRegistry()
    widget = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
    _relabel(widget, parameter.options())
    return widget


def _relabel(widget: QWidget, options: list[str]) -> None:
    """Translate QGIS's own box, which holds each option as an item's data too."""
    for box in widget.findChildren(QComboBox):
        for index in range(box.count()):
            option = box.itemData(index)
            if option in options and box.itemText(index) == option:
                box.setItemText(index, label_of(option))
