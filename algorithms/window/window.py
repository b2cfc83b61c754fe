"""The window, which passes the user's answers to a trial, and the trial's forecast to its four panels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QEvent, Qt, QTimer
from qgis.PyQt.QtWidgets import QDialog, QFileDialog, QHBoxLayout, QMessageBox, QVBoxLayout, QWidget

from ...core.base.messages import tr
from ..survey import Survey
from .answers import Answers, Question, remember_answers
from .background import Forecaster
from .changes import FileWatch
from .deliver_panel import DeliverPanel
from .delivery import Delivery, open_layers
from .details import DetailsDialog, first_details
from .folders import Files, delivery_folder, documents_folder, files_in, source_name
from .forecast import Forecast
from .notes import Note, Severity, in_window_terms, roles_conflict, warning_notes
from .outcome_panel import OutcomePanel
from .points_panel import PointsPanel, can_be_dropped
from .questions_panel import QuestionsPanel
from .widgets import bold_label, horizontal_line, scrolled

# It fits a screen of 1366 × 768, beside its task bar and the window's title.
WIDTH_PIXELS = 1240
HEIGHT_PIXELS = 670
TICK_MILLISECONDS = 100
"""How often the progress bar is updated."""
QUIET_TICKS = 8
"""A trial that ends within so many ticks shows no progress bar."""


class SurveyWindow(QDialog):
    """The window in which a survey is checked and delivered.

    Each change of an answer requests a forecast, which arrives later in `_show_forecast`. Deliver starts a Delivery,
    which ends in `_show_delivery`.
    """

    def __init__(self, parent: QWidget | None = None, canvas: QgsMapCanvas | None = None) -> None:
        super().__init__(parent)
        self.answers = Answers()
        self.details = first_details()
        self.forecast: Forecast | None = None
        """The forecast of the present answers. None while it is awaited."""
        self.delivery: Delivery | None = None
        """The delivery that is running."""
        self._canvas = canvas
        self._chosen_parent = ""
        """The folder in which the delivery's own folder is made, if not the usual one."""
        self._awaits_first_forecast = False
        self._after_forecast: Callable[[Forecast], None] | None = None
        """What a click has left to do, once the awaited forecast is shown. A new request drops it."""
        self._delivery_errors: list[Note] = []
        """The errors of a failed delivery. They are shown with the next forecast, unless that explains them."""
        self._file_watch = FileWatch()
        self._busy_ticks = 0

        self.points = PointsPanel()
        self.questions = QuestionsPanel()
        self._questions_area = scrolled(self.questions)
        self.outcome = OutcomePanel()
        self.deliver_panel = DeliverPanel()
        self.forecaster = Forecaster(self)
        self._progress_timer = QTimer(self)
        self._lay_out()
        self._connect()
        self.start(Answers())
        self.points.file_button.setFocus()

    def _lay_out(self) -> None:
        self.setWindowTitle(Survey.title)
        self.setAcceptDrops(True)
        self.resize(WIDTH_PIXELS, HEIGHT_PIXELS)
        left = QVBoxLayout()
        left.setSpacing(6)
        left.addWidget(bold_label(tr("2. How they were measured")))
        left.addWidget(self._questions_area, stretch=1)
        middle = QHBoxLayout()
        middle.setSpacing(16)
        middle.addLayout(left, stretch=47)
        middle.addWidget(self.outcome, stretch=53)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 12, 14, 12)
        layout.setSpacing(8)
        layout.addWidget(self.points, stretch=39)
        layout.addWidget(horizontal_line())
        layout.addLayout(middle, stretch=61)
        layout.addWidget(horizontal_line())
        layout.addWidget(self.deliver_panel)
        self.deliver_panel.deliver_button.setDefault(True)  # It takes effect only once the button is in a dialog.

    def _connect(self) -> None:
        self.points.points_chosen.connect(self.start)
        self.points.columns.roles_chosen.connect(self._give_roles)
        for notes in (self.points.height_note, self.outcome.notes):
            notes.roles_chosen.connect(self._give_roles_from_note)
        self.questions.answered.connect(self._answer)
        self.outcome.notes.question_chosen.connect(self._focus_question)
        self.outcome.notes.download_chosen.connect(self._download)
        self.forecaster.arrived.connect(self._show_forecast)
        self.deliver_panel.folder_button.clicked.connect(self._choose_folder)
        self.deliver_panel.details_button.clicked.connect(self._edit_details)
        self.deliver_panel.deliver_button.clicked.connect(self._deliver)
        self.deliver_panel.cancel_button.clicked.connect(self._cancel)
        self.deliver_panel.close_button.clicked.connect(self.reject)
        self._progress_timer.timeout.connect(self._show_progress)
        self._progress_timer.start(TICK_MILLISECONDS)
        QgsProject.instance().layersWillBeRemoved["QStringList"].connect(self._reset_if_layer_removed)

    # Answers

    def start(self, answers: Answers) -> None:
        """Begin with new points. Nothing of the last job stays but what is remembered."""
        if self.answers.has_points:
            self.details = first_details()
        self.answers = answers
        self._awaits_first_forecast = True
        self._file_watch.restart()
        self._chosen_parent = ""
        self.points.show_source(answers)
        self.questions.start(answers)
        self.outcome.say("")
        self.deliver_panel.deliver_button.setEnabled(False)  # Until the remembered answers have been seen.
        self._show_destination()
        self._request_forecast()

    def _answer(self, question: Question, value: str, is_typing: bool) -> None:
        self.answers = self.answers.with_answer(question, value)
        self._request_forecast(is_typing=is_typing)

    def _give_roles(self, roles: dict[int, str]) -> None:
        """Give roles to columns, by their numbers. A column that had one of these roles loses it."""
        kept = {}
        for column, role in self.answers.roles.items():
            if not any(roles_conflict(role, new_role) for new_role in roles.values()):
                kept[column] = role
        self.answers = replace(self.answers, roles=kept | roles)
        self._request_forecast()

    def _give_roles_from_note(self, roles: dict[int, str]) -> None:
        self._give_roles(roles)
        self._after_forecast = self._focus_next_step  # The button that has the focus goes with its note.

    def _download(self) -> None:
        self._request_forecast(may_download=True)
        self._after_forecast = self._focus_next_step

    def _request_forecast(self, is_typing: bool = False, all_rows: bool = False, may_download: bool = False) -> None:
        """Drop the present forecast and all that waits for it, and start a trial of the present answers."""
        self.forecast = None
        self._delivery_errors = []
        self._after_forecast = None
        self._file_watch.note_reading(self.answers)
        self.deliver_panel.show_delivered(None)
        self.forecaster.request(self.answers, is_typing, all_rows, may_download)

    def _show_forecast(self, forecast: Forecast) -> None:
        """Show a forecast that has arrived in all the panels, and then do what was waiting for it."""
        # After a failed delivery, its errors stay in view. But an obstacle names the same cause, and leads to its box.
        if not forecast.obstacles:
            forecast.notes = self._delivery_errors + forecast.notes
        self.forecast = forecast
        self.points.show_forecast(forecast)
        self.questions.show_forecast(forecast)
        self.outcome.show_forecast(forecast)
        self._set_tab_order()
        if self._awaits_first_forecast and self.answers.has_points:
            self._awaits_first_forecast = False
            self.deliver_panel.deliver_button.setEnabled(True)  # The remembered answers are now in view.
            self._focus_next_step(forecast)
        if next_step := self._after_forecast:
            self._after_forecast = None  # First, since the step may leave another for the next forecast.
            next_step(forecast)

    def _set_tab_order(self) -> None:
        controls = self.points.controls() + self.questions.controls()
        controls += self.outcome.notes.buttons + self.deliver_panel.controls()
        for earlier, later in zip(controls, controls[1:]):
            self.setTabOrder(earlier, later)

    def _focus_question(self, question: Question) -> None:
        control = self.questions.control(question)
        control.setFocus(Qt.FocusReason.TabFocusReason)
        self._questions_area.ensureWidgetVisible(control)

    def _reset_if_layer_removed(self, layer_ids: list[str]) -> None:
        if self.answers.layer_id in layer_ids:
            self.forecaster.stop()
            self.start(Answers())

    # The delivery

    def _show_destination(self) -> None:
        folder = delivery_folder(self.answers, self._chosen_parent) if self.answers.has_points else None
        self.deliver_panel.show_folder(folder)
        self.deliver_panel.signer.setText(self.details.get("RESPONSIBLE", ""))

    def _choose_folder(self) -> None:
        present = delivery_folder(self.answers, self._chosen_parent).parent
        chosen = QFileDialog.getExistingDirectory(self, tr("Where to make the folder of the delivery"), str(present))
        if chosen:
            self._chosen_parent = chosen
            self._show_destination()

    def _edit_details(self) -> None:
        dialog = DetailsDialog(self.details, self)
        if dialog.exec():
            self.details = dialog.details()
            self._show_destination()
        dialog.deleteLater()

    def _deliver(self) -> None:
        """Start the delivery if all is ready, or else show what stands in its way."""
        if self.delivery:
            return
        forecast = self.forecast
        # A file that has changed must be looked at before it is delivered. It is compared with its first reading,
        # since this very click may have brought the window to the front, whereupon `changeEvent` read it again.
        if self._file_watch.changed_since_first_reading(self.answers):
            self._file_watch.restart()
            self._request_forecast()
            self._after_forecast = self._say_file_changed
        elif not forecast:  # It is still awaited.
            self._deliver_after_forecast()
        elif forecast.is_ready:
            self._start_delivery(forecast)
        elif _can_be_settled_here(forecast):
            self._say_what_is_left(forecast)
        else:  # Try again: the user may have removed the obstacle elsewhere, as by a file in the data folder.
            self._request_forecast(all_rows=True)
            self._after_forecast = self._say_what_is_left

    def _deliver_after_forecast(self) -> None:
        if not self.forecaster.is_busy:  # The last trial was cancelled.
            self._request_forecast()
        self._after_forecast = lambda _: self._deliver()

    def _say_file_changed(self, forecast: Forecast) -> None:
        text = tr("Your file has changed, and was read again. Nothing was written: check it, and press Deliver again.")
        self.outcome.say(self.outcome.sentence.text(), [Note(text, Severity.WARNING), *forecast.notes])

    def _say_what_is_left(self, forecast: Forecast) -> None:
        self._focus_next_step(forecast)
        if forecast.is_ready:
            ready = Note(tr("Nothing is missing now. Check the result, and press Deliver again."), Severity.REMARK)
            self.outcome.say(self.outcome.sentence.text(), [ready, *forecast.notes])
        else:
            sentence = tr("Nothing can be delivered until this is settled:")
            self.outcome.say(f"{forecast.where} {sentence}".strip(), forecast.notes)

    def _start_delivery(self, forecast: Forecast) -> None:
        files = files_in(self._make_folder(), self.answers, forecast.frame)
        if not self._may_replace(files):
            return
        self.forecaster.stop()
        details = {name: value for name, value in self.details.items() if value}
        layer_name = f"{source_name(self.answers)} ({forecast.frame})"
        self.delivery = Delivery(forecast.algorithm, forecast.parameters | details, files, layer_name)
        self.delivery.when_ended = self._show_delivery
        remember_answers(forecast.answers, forecast.grid_point, forecast.place.middle)
        self._set_running(True)
        self.delivery.start()

    def _focus_next_step(self, forecast: Forecast) -> None:
        """Put the keyboard's focus on the first missing answer, or on Deliver, or on the first button of a note."""
        questions = [note.question for note in forecast.obstacles if note.question]
        if questions:
            self._focus_question(questions[0])
        elif not forecast.obstacles:
            self.deliver_panel.deliver_button.setFocus()
        elif self.outcome.notes.buttons:
            self.outcome.notes.buttons[0].setFocus(Qt.FocusReason.TabFocusReason)

    def _make_folder(self) -> Path:
        """Make the folder of the delivery, and return it. If that fails, return one among the user's documents.

        Only trying tells whether Windows allows it.
        """
        try:
            delivery_folder(self.answers, self._chosen_parent).mkdir(exist_ok=True)
        except OSError:
            self._chosen_parent = str(documents_folder())
            self._show_destination()
        return delivery_folder(self.answers, self._chosen_parent)

    def _may_replace(self, files: Files) -> bool:
        """Return whether the files may be written. If some exist, the user is asked."""
        earlier = [path.name for path in files if path.exists()]
        if not earlier:
            return True
        if any(layer.isEditable() for layer in open_layers(files)):
            note = Note(tr("The layer of the earlier delivery is being edited. Stop editing it first."))
            self.outcome.say("", [note])
            return False
        return self._ask_to_replace(files.layer.parent, earlier)

    def _ask_to_replace(self, folder: Path, file_names: list[str]) -> bool:
        question = tr("There is an earlier delivery in {folder}. Replace it?", folder=folder.name)
        text = "\n".join([question, "", *file_names])
        box = QMessageBox(QMessageBox.Icon.Question, self.windowTitle(), text, parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        replace_button = box.addButton(tr("&Replace"), QMessageBox.ButtonRole.DestructiveRole)
        box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
        box.exec()
        return box.clickedButton() == replace_button

    def _set_running(self, is_running: bool) -> None:
        """Disable the controls while a delivery runs, or enable them again."""
        panel = self.deliver_panel
        controls = (panel.deliver_button, panel.folder_button, panel.details_button)
        for widget in (self.points, self.questions, self.outcome.notes, *controls):
            widget.setEnabled(not is_running)
        self.setAcceptDrops(not is_running)
        panel.show_delivered(None)
        self._show_progress()
        if is_running:
            panel.cancel_button.setFocus()

    def _show_progress(self) -> None:
        """Update the progress bar, for a delivery or for a trial that takes long."""
        self._busy_ticks = self._busy_ticks + 1 if self.forecaster.is_busy else 0
        if self.delivery:
            self.deliver_panel.show_progress(self.delivery.transcript.progress())
        elif self._busy_ticks > QUIET_TICKS and self.answers.has_points:
            self.deliver_panel.show_progress(0)
        else:
            self.deliver_panel.hide_progress()

    def _cancel(self) -> None:
        if self.delivery:
            self.delivery.cancel()
        else:
            self.forecaster.cancel()
            self._after_forecast = None
            self.outcome.say(tr("Cancelled. Nothing was written."))

    def _show_delivery(self) -> None:
        """Show how the delivery has ended: with a layer, cancelled, or with an error."""
        delivery = self.delivery
        if not delivery:
            return
        self.delivery = None
        self._set_running(False)
        self.deliver_panel.deliver_button.setEnabled(self.answers.has_points)  # Their layer may have been removed.
        transcript = delivery.transcript
        errors = [Note(in_window_terms(error)) for error in transcript.errors]
        if delivery.layer:
            self.outcome.say(transcript.last_line, errors + warning_notes(transcript.warnings), is_past=True)
            self.deliver_panel.show_delivered(delivery)
            self.deliver_panel.record_button.setFocus()
            self._zoom_to(delivery.layer)
        elif transcript.isCanceled():
            self.outcome.say(tr("Cancelled. Nothing was written."), is_past=True)
        else:
            self._show_failure(errors)

    def _show_failure(self, errors: list[Note]) -> None:
        """Show a delivery's errors, and try all the rows, to ask for what a row beyond the first ones needs.

        That forecast will replace what is shown now, so the errors are kept for it.
        """
        self.outcome.say(tr("Nothing was written."), errors, is_past=True)
        self._request_forecast(all_rows=True)  # This empties `_delivery_errors`, and so comes first.
        self._delivery_errors = [Note(f"{tr('Nothing was written.')} {error.text}") for error in errors]

    def _zoom_to(self, layer: Any) -> None:
        if self._canvas:
            self._canvas.zoomToFeatureExtent(
                self._canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
            )

    # Events

    def dragEnterEvent(self, event: Any) -> None:
        if can_be_dropped(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # A move would take a layer out of the project.
            event.accept()

    def dragMoveEvent(self, event: Any) -> None:
        self.dragEnterEvent(event)

    def dropEvent(self, event: Any) -> None:
        self.dragEnterEvent(event)
        self.points.take_drop(event.mimeData())

    def changeEvent(self, event: QEvent) -> None:
        """Read the file again if the user comes back from mending it."""
        super().changeEvent(event)
        is_back = event.type() == QEvent.Type.ActivationChange and self.isActiveWindow()
        if is_back and not self.delivery and self._file_watch.changed_since_last_reading(self.answers):
            self._request_forecast()

    def done(self, result: int) -> None:
        """Cancel what is running. A delivery then ends by itself, and leaves all as it was."""
        if self._progress_timer.isActive():  # Else the window has been closed before.
            self._progress_timer.stop()
            QgsProject.instance().layersWillBeRemoved["QStringList"].disconnect(self._reset_if_layer_removed)
        self.forecaster.stop()
        if self.delivery:
            self.delivery.when_ended = None
            self.delivery.cancel()
        super().done(result)


def _can_be_settled_here(forecast: Forecast) -> bool:
    """Return whether an obstacle has a question or a choice of roles in the window."""
    return any(note.question or note.choices for note in forecast.obstacles)
