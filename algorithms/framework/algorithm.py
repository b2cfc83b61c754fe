"""What all our algorithms share: identity, the way into a run, and errors."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
)
from qgis.PyQt.QtGui import QIcon

from ...core.base.messages import SirgasError, tr
from ...core.geodesy.frames import get_frame
from ...core.geodesy.proj import check_proj
from .form import Form
from .log import CLOSING_LINE, Cancelled
from .manual import manual_url
from .reloading import check_still_loaded, successor_of
from .run import Run
from .threads import in_lasting_thread
from .values import chosen_option, offers_frames

ICONS = Path(__file__).parents[2] / "icons"
# The toolbox sorts its groups by name.
GROUPS = {
    "start": tr("1. Start here"),
    "steps": tr("2. Step by step"),
    "check": tr("3. Check and tie"),
    "data": tr("4. Data and other programs"),
    "models": tr("5. Models"),
}
WORDS = "sirgas sirgas2000 itrf gnss gps datum frame referencial marco epoch época epoca geodesy geodésia geodesia"


class Algorithm(Form):
    """A subclass names itself, declares its parameters in `declare` and does its work in `execute`.

    `execute` starts by importing its job and all else that the dialog does not need, so that QGIS starts without them.
    """

    key: str
    title: str
    paragraphs: Sequence[str]
    section: str
    """A key of GROUPS."""
    page = "algorithms"
    """Of the manual, for the Help button."""
    words = ""
    """What people search the toolbox for, in all three languages."""
    is_in_toolbox = True
    """False for a step that only the ready-made models use."""

    _unfinished: Run | None = None
    """A run that has left work for the main thread."""
    _closing_line = ""
    """Of the run that has just ended, until it is passed to the dialog."""

    def execute(self, run: Run) -> None:
        raise NotImplementedError

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return "\n".join(self.paragraphs)

    def flags(self) -> object:
        if self.is_in_toolbox:
            return super().flags()
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagHideFromToolbox

    def tags(self) -> list[str]:
        return f"{WORDS} {self.words}".split()

    def groupId(self) -> str:
        return self.section

    def group(self) -> str:
        return GROUPS[self.section]

    def helpUrl(self) -> str:
        return manual_url(self.page)

    def createCustomParametersWidget(self, parent: object = None) -> object:
        from .dialog import make_dialog

        return make_dialog(self, parent)

    def svgIconPath(self) -> str:
        return str(ICONS / f"{self.key}.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def createInstance(self) -> Algorithm:
        return successor_of(self) or type(self)()

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """Check as QGIS does, but a choice may be spelled freely, and a wrong one is answered with the right ones."""
        spelled = dict(parameters)
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.type() == "enum" and not definition.allowMultiple() and isinstance(value, str):
                try:
                    spelled[definition.name()] = _option_for_qgis_check(definition, value)
                except SirgasError as error:
                    return False, str(error)
        return super().checkParameterValues(spelled, context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: object) -> bool:
        self._run = in_lasting_thread(context, lambda: Run(self, parameters, context))
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        return in_lasting_thread(context, lambda: self._process(context, feedback or QgsProcessingFeedback()))

    def _process(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        run = self._run
        del self._run  # The run refers to the algorithm, and such a circle would keep its files open.
        try:
            with run.started(context, feedback):
                check_still_loaded()
                check_proj()
                self.execute(run)
        except Cancelled:
            run.warn(tr("Cancelled: the outputs were not completed."))
            return {}
        except SirgasError as error:
            run.warn(*error.warnings)
            raise QgsProcessingException(str(error)) from None
        self._unfinished = run if run.main_thread_work else None
        self._closing_line = run.closing_line()
        return run.results

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> dict[str, Any]:
        self._pass_closing_line(feedback)
        return self._finish_run(context)

    def _pass_closing_line(self, feedback: Any) -> None:
        """Leave the run's last line where the dialog looks for it."""
        if feedback and self._closing_line:
            feedback.setProperty(CLOSING_LINE, self._closing_line)
        self._closing_line = ""

    def _finish_run(self, context: QgsProcessingContext) -> dict[str, Any]:
        """Do the work that the run left for the main thread, and return its results.

        Without such work they are empty, and QGIS keeps those of `processAlgorithm`.
        """
        run = self._unfinished
        self._unfinished = None
        if not run:
            return {}
        run.context = context
        while run.main_thread_work:
            work = run.main_thread_work.pop(0)  # It refers to the run, so it must not stay in the list.
            in_lasting_thread(context, work)  # For a model's step, QGIS calls us in a worker after all.
        return run.results


def _option_for_qgis_check(definition: QgsProcessingParameterEnum, value: str) -> str | None:
    """Return the option that `value` spells, as one that QGIS finds in the list.

    A frame that is known by its rule, or rarely used, is not in the list, so its ITRF stands in for it. That is only
    to pass QGIS's check: the run reads the user's own value, and gets the frame itself.
    """
    option = chosen_option(definition, value)
    if option and offers_frames(definition) and option not in definition.options():
        return get_frame(option).itrf
    return option
