"""A dry run of the real algorithm on the first rows, which cannot disagree with the delivery."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProject,
)

from ...core.base.messages import SirgasError, tr
from ...core.geodesy.proj import check_proj
from ...core.jobs.rtk import ROVER
from ...core.jobs.survey import survey_options
from ...core.table.options import Options
from ...core.table.reading import Lack
from ...core.table.table import Table
from ..framework.algorithm import Algorithm
from ..framework.dry_run import DryRun
from ..framework.run import Run
from ..layers.source import layer_options
from ..rtk import Rtk
from ..survey import Survey
from ..surveys.country import Whereabouts, locate
from ..surveys.points import read_input
from .answers import OWN_BASE, SERVICE, Answers, Option, Question, parameters_of
from .forecast import Forecast, base_notes, download_note, ibge_report_notes, outcome_sentence, where_sentence
from .notes import Note, doubt_notes, height_note, in_window_terms, warning_notes
from .places import Place, empty_place, likely_zones, place_of
from .preview import ANY_FRAME, LINES_READ, ROWS_TRIED, Preview, read_preview
from .questions import (
    answers_in_effect,
    is_near_last_method,
    method_for,
    missing_answers,
    open_questions,
    questions_of_result,
    shows_rtk,
    zone_options,
)
from .target import settle_target


class _Located(NamedTuple):
    """The points as the run reads them, the countries that they are in, and their place on the map."""

    points: Table
    whereabouts: Whereabouts
    place: Place


class Trial:
    """One try of some answers. It is made on the main thread, which owns the layers, and `forecast` runs on another.

    `forecast` goes through these steps. Each adds to one Forecast, and to the parameters of the run:

    1. Preview the points as they are, with no answer but the roles of their columns. This preview is `unanswered`.
    2. Forget the last survey's method if it does not fit. Decide which questions are open, and which answers hold.
    3. Preview the points again with those answers, and find their country.
    4. Ask what that country leaves open about the target.
    5. If nothing is missing, run the algorithm without writing anything.
    """

    def __init__(self, answers: Answers, all_rows: bool = False, may_download: bool = False) -> None:
        self.answers = answers
        """The answers that are tried. `forecast` takes the last survey's method out of them if it does not fit."""
        self.feedback = QgsProcessingFeedback()
        self._all_rows = all_rows or may_download
        self._may_download = may_download
        self._most_rows: int | None = None
        """How many rows are tried. It is None, for all, unless `_limit_rows` finds that the table is long."""
        self._context = QgsProcessingContext()
        self._context.setProject(QgsProject.instance())
        if answers.layer_id:
            source = {"LAYER": _first_features(answers.layer_id, LINES_READ)}
        else:
            source = {"INPUT": answers.path}
        self._run = self._new_run(Survey(), source)
        """It reads the points, and collects the parameters for whichever algorithm is tried."""
        self._rtk_run = self._new_run(Rtk(), source)
        self._result_run = self._new_run(Survey(), {"INPUT": answers.base_result})
        """It only previews the file with the base's result."""

    @property
    def _is_partial(self) -> bool:
        """Whether only the first rows are tried."""
        return self._most_rows is not None

    def _new_run(self, algorithm: Algorithm, parameters: dict[str, Any]) -> Run:
        algorithm.initAlgorithm()
        run = Run(algorithm, dict(parameters), self._context)
        run.feedback = self.feedback
        return run

    def forecast(self) -> Forecast:
        """Return what a delivery would do. An error in the user's points or answers becomes one of its notes."""
        forecast = Forecast(self.answers, empty_place())
        if not self.answers.has_points:
            return forecast
        try:
            check_proj()
            self._fill(forecast)
        except SirgasError as error:
            # The first rows may all be unusable while later ones are not, so the window tries again with all of them.
            # That cannot help if an obstacle, such as a missing answer, was found before this error.
            forecast.needs_all_rows = self._is_partial and not forecast.obstacles
            forecast.notes.append(Note(in_window_terms(str(error))))
            forecast.notes += warning_notes(error.warnings, forecast.notes)
        forecast.notes.sort(key=lambda note: note.severity)
        return forecast

    def _fill(self, forecast: Forecast) -> None:
        """Take the five steps. The forecast is filled in place, so that it keeps what was found before an error."""
        unanswered = self._preview_unanswered(forecast)
        would_use_last_method = Lack.FRAME in unanswered.lacks and self.answers.has_last_method
        if would_use_last_method and not self._last_method_fits(unanswered):
            self.answers = self.answers.without_last_method()
        self._ask(forecast, self.answers, unanswered)
        self._pass_answers_to_run(forecast)
        located = self._locate(forecast, unanswered)
        if located is None:
            return
        settle_target(forecast, self._run, located.points, located.whereabouts)
        if not forecast.obstacles:
            self._compute(forecast)

    def _last_method_fits(self, unanswered: Preview) -> bool:
        """Return whether the remembered method and its frame may be taken for these points.

        The points must lie near the last survey. If its method was a correction service, they must show no sign of RTK.
        """
        try:
            located = self._locate_without_last_method(unanswered)
        except SirgasError:  # The real forecast meets it again, and shows it.
            return False
        if located is None or not is_near_last_method(self.answers, located.place):
            return False
        if self.answers.method == SERVICE and self.answers.is_remembered(Question.METHOD):
            return not shows_rtk(located.points, layer_options(self._run, _reading_options()))
        return True

    def _locate_without_last_method(self, unanswered: Preview) -> _Located | None:
        """Return what `_locate` finds, and leave the trial as it was.

        The place decides whether the last method holds, but it takes the other answers, such as the zone, to find it.
        So steps 2 and 3 are rehearsed without that method, on a forecast that is thrown away.
        """
        rehearsal = Forecast(self.answers, empty_place())
        parameters_before = dict(self._run.parameters)
        try:
            self._ask(rehearsal, self.answers.without_last_method(), unanswered)
            self._pass_answers_to_run(rehearsal)
            return self._locate(rehearsal, unanswered)
        finally:
            self._run.parameters = parameters_before
            self._run.dry = None
            self._most_rows = None

    def _locate(self, forecast: Forecast, unanswered: Preview) -> _Located | None:
        """Return the points and where they are, or None if that is not known yet.

        This is step 3. The forecast gets their rows and their place, and the trial its limit of rows.
        """
        preview = self._preview_answered(forecast.answers, unanswered)
        _add_preview(forecast, preview, unanswered)
        if not _has_known_place(preview):
            return None

        self._limit_rows(preview)
        points = self._points_in_any_frame(forecast, unanswered)
        whereabouts = locate(points, self._run.tick)
        forecast.place = place_of(points, whereabouts)
        forecast.where = where_sentence(points, forecast.place, self._is_partial)
        return _Located(points, whereabouts, forecast.place)

    def _limit_rows(self, preview: Preview) -> None:
        """Settle how many rows the rest of the trial reads: the first of a long table, unless all were asked for."""
        if preview.is_long and not self._all_rows:
            self._most_rows = ROWS_TRIED
        self._run.dry = DryRun(self._most_rows)  # A file gets its limit from this, and a layer from its parameter.
        if self.answers.layer_id:
            self._run.parameters["LAYER"] = _first_features(self.answers.layer_id, self._most_rows)

    def _preview_unanswered(self, forecast: Forecast) -> Preview:
        """Give the run the user's roles of columns, and return what the points then say themselves.

        The points are first read without the roles, since COLUMN_ROLES needs the columns' headings.
        """
        preview = read_preview(self._run, _reading_options())
        forecast.preview = preview  # It is shown even if the roles then cause an error.
        if column_roles := _column_roles(self.answers.roles, preview):
            self._run.parameters["COLUMN_ROLES"] = column_roles
            preview = read_preview(self._run, _reading_options())
            forecast.preview = preview
        if Lack.FRAME not in preview.lacks:
            forecast.stated_frame = preview.frame
        return preview

    def _ask(self, forecast: Forecast, answers: Answers, preview: Preview) -> None:
        """Add to the forecast which questions are asked, which answers hold, and which are missing."""
        forecast.asked = open_questions(preview, method_for(preview, answers))
        if Question.BASE_RESULT in forecast.asked and answers.base_result:
            self._ask_with_base_result(forecast, answers, preview)
        else:
            _add_answers(forecast, answers, preview)

    def _ask_with_base_result(self, forecast: Forecast, answers: Answers, preview: Preview) -> None:
        """Add the questions that the file with the base's result leaves open, and then the answers to all."""
        try:
            result = self._preview_base_result()
        except SirgasError as error:
            _add_answers(forecast, answers, preview)
            forecast.notes.append(Note(in_window_terms(str(error)), question=Question.BASE_RESULT))
            return

        forecast.asked |= questions_of_result(result, answers)
        marks = [Option(name, name) for name in result.point_names]
        forecast.options[Question.BASE_MARK] = [Option("", tr("The one at the base")), *marks]
        only_result_needs_zone = Lack.CRS in result.lacks and not preview.grid_point
        if only_result_needs_zone:
            # The window has one list of zones. It is asked as if the result's east and north were the points'.
            forecast.asked.add(Question.ZONE)
            preview = replace(preview, grid_point=result.grid_point, lacks=preview.lacks | {Lack.CRS})
        _add_answers(forecast, answers, preview)

    def _preview_base_result(self) -> Preview:
        result = read_preview(self._result_run, _reading_options())
        if not result.is_understood:
            raise SirgasError(tr("The result of the base has no headings that we know for its coordinates."))
        return result

    def _pass_answers_to_run(self, forecast: Forecast) -> None:
        """Give the run the answers as its parameters, but for those that a note finds fault with."""
        faulty = [note.question for note in forecast.notes if note.question]
        self._run.parameters.update(parameters_of(forecast.answers.without(faulty)))

    def _preview_answered(self, answers: Answers, unanswered: Preview) -> Preview:
        """Return how the points are read with the run's parameters. Only the reading of a table depends on them."""
        if not unanswered.readings:
            return unanswered
        if answers.method == OWN_BASE:
            return read_preview(self._run, ROVER)
        options = _reading_options(self._run.choice("SOURCE_FRAME"), self._run.text("SOURCE_EPOCH"))
        return read_preview(self._run, options)

    def _points_in_any_frame(self, forecast: Forecast, unanswered: Preview) -> Table:
        """Return the points, with a frame and a date made up where they lack them. That does not change their place."""
        frame = ANY_FRAME if Lack.FRAME in unanswered.lacks else ""
        today = date.today().isoformat() if Lack.EPOCH in unanswered.lacks else ""
        options = ROVER if forecast.answers.method == OWN_BASE else _reading_options(frame, today)
        return read_input(self._run, options).table

    def _compute(self, forecast: Forecast) -> None:
        """Run the algorithm without writing, and add its outcome to the forecast, or the download that it needs."""
        run = self._rtk_run if forecast.answers.method == OWN_BASE else self._run
        run.parameters = self._run.parameters | {"FETCH": self._may_download}
        if self._may_download:
            dry = self._run_with_downloads(run, forecast)
        else:
            dry = self._run_without_downloads(run, forecast)
        if dry is None:
            return

        forecast.frame = dry.survey.values("frame")[0]
        forecast.outcome = outcome_sentence(dry.survey, forecast.frame)
        forecast.algorithm = f"sirgas:{run.algorithm.name()}"
        forecast.parameters = self._delivery_parameters(run)

    def _delivery_parameters(self, tried: Run) -> dict[str, Any]:
        """Return the parameters of the run that was tried, as the delivery takes them."""
        parameters = dict(tried.parameters)
        del parameters["FETCH"]  # Only a trial downloads.
        if self.answers.layer_id:
            parameters["LAYER"] = self.answers.layer_id  # All its features, and not only the first.
        return parameters

    def _run_with_downloads(self, run: Run, forecast: Forecast) -> DryRun | None:
        """Return the finished dry run, and add its notes. After an error, return None and offer the download again."""
        dry = DryRun(self._most_rows)
        try:
            _execute(run, dry)
        except SirgasError as error:
            forecast.notes.append(Note(in_window_terms(str(error)), offers_download=True))
            return None
        _add_notes_of_run(forecast, run, dry)
        return dry

    def _run_without_downloads(self, run: Run, forecast: Forecast) -> DryRun | None:
        """Return the finished dry run, and add its notes. If it lacks a data set, return None and offer that."""
        dry = DryRun(self._most_rows, notes_wishes=True)
        try:
            _execute(run, dry)
        except SirgasError:
            if not dry.wished_data:
                raise
            stopped_for = dry.wished_data[-1]
            forecast.notes.append(download_note(stopped_for, is_needed=True))
            return None

        optional_data = list(dict.fromkeys(dry.wished_data))
        if optional_data:
            # Run it again as a delivery would, which does not even try to download, and words some things otherwise.
            dry = DryRun(self._most_rows)
            _execute(run, dry)
        _add_notes_of_run(forecast, run, dry)
        forecast.notes += [download_note(name, is_needed=False) for name in optional_data]
        return dry


def _execute(run: Run, dry: DryRun) -> None:
    """Run the algorithm afresh. It leaves its result in `dry`."""
    run.dry = dry
    run.warnings.clear()
    run.algorithm.execute(run)


def _reading_options(frame: str = "", epoch: str = "") -> Options:
    return survey_options(frame, epoch, procedure="closest")


def _first_features(layer_id: str, most: int | None) -> QgsProcessingFeatureSourceDefinition:
    """Return a layer as a source of at most so many features, or of all for None."""
    no_limit = -1
    return QgsProcessingFeatureSourceDefinition(layer_id, featureLimit=most or no_limit)


def _column_roles(roles: dict[int, str], preview: Preview) -> str:
    """Return roles as COLUMN_ROLES takes them, such as "X=east; Y=north", less those of columns that are gone."""
    settings = []
    for column, role in roles.items():
        if column < len(preview.headings):
            settings.append(f"{preview.name_of(column)}={role}")
    return "; ".join(settings)


def _add_answers(forecast: Forecast, answers: Answers, preview: Preview) -> None:
    """Give the forecast the list of zones, the answers to what it asks, and a note for each that is missing."""
    forecast.grid_point = preview.grid_point
    zones = likely_zones(*preview.grid_point) if preview.grid_point else ()
    forecast.options[Question.ZONE] = zone_options(zones, answers, preview)
    forecast.answers = answers_in_effect(answers, preview, forecast.asked, zones)
    for question in forecast.asked:
        is_in_effect = answers.to(question) == forecast.answers.to(question)
        if answers.is_remembered(question) and is_in_effect:
            forecast.remembered.add(question)
    forecast.notes += missing_answers(forecast.answers, preview, forecast.asked)


def _has_known_place(preview: Preview) -> bool:
    """Return whether the points can be put on a map. That needs their columns and their CRS, but no frame or date."""
    stopping = [doubt for doubt in preview.doubts if doubt.stops]
    return preview.is_understood and all(doubt.lack in (Lack.FRAME, Lack.EPOCH) for doubt in stopping)


def _add_preview(forecast: Forecast, preview: Preview, unanswered: Preview) -> None:
    """Give the forecast the rows to show, and the notes on their columns."""
    forecast.preview = preview
    forecast.notes += doubt_notes(preview) + ibge_report_notes(unanswered)
    is_height_in_doubt = any(note.offers_role("height") for note in forecast.notes)
    if not is_height_in_doubt:
        forecast.height_note = height_note(preview)


def _add_notes_of_run(forecast: Forecast, run: Run, dry: DryRun) -> None:
    warnings = [*run.warnings, *dry.survey.warnings, *dry.rejections.warnings()]
    forecast.notes += warning_notes(warnings, known=forecast.notes)
    forecast.notes += base_notes(dry.survey)
