"""What the frame of the delivery leaves open, once it is known where the points are."""

from __future__ import annotations

from dataclasses import replace

from ...core.base.messages import SirgasError, tr
from ...core.geodesy.countries import NATIONAL, Country, find_country
from ...core.geodesy.frames import find_frame
from ...core.table.table import Table
from ..framework.run import Run
from ..surveys.country import Whereabouts
from ..surveys.target import read_target
from .answers import Option, Question
from .forecast import Forecast
from .notes import Note


def settle_target(forecast: Forecast, run: Run, points: Table, whereabouts: Whereabouts) -> None:
    """Ask for the country and the epoch where they are needed, and give the run the parameters that follow."""
    needs_country = forecast.answers.target_frame == NATIONAL
    choices = _countries_at_border(whereabouts) if needs_country else []
    _offer_countries(forecast, run, choices)
    country = _country_by_algorithm(run, points)
    if country:
        forecast.national_frames = country.frames + country.older_frames
    elif needs_country:
        forecast.notes.append(_unknown_country_note(is_at_border=bool(choices)))
    if Question.BASE_FRAME in forecast.asked:
        _settle_base_frame(forecast, run, country, whereabouts)
    _settle_epoch(forecast, run, country)


def _settle_base_frame(forecast: Forecast, run: Run, country: Country | None, whereabouts: Whereabouts) -> None:
    """Ask for the frame of an official base, unless it is certain. A wrong one would put the points decimetres off."""
    is_frame_named = forecast.answers.base_frame != NATIONAL
    if is_frame_named:
        if _is_remembered_from_abroad(forecast, country):
            _ask_for_base_frame(forecast)
        return

    # The answer is "the country's official frame", which will do only where it can mean just one.
    if country and _has_only_one_frame(country) and _is_country_certain(forecast, whereabouts):
        run.parameters["SOURCE_FRAME"] = country.frame.name
        return
    if not country and forecast.obstacles:
        return  # The answers that are still missing may settle the country, and with it the frame.
    _ask_for_base_frame(forecast)


def _is_remembered_from_abroad(forecast: Forecast, country: Country | None) -> bool:
    """Return whether the base's frame is that of the last survey, and is not one of this country's."""
    is_of_this_country = country and country.has_frame(find_frame(forecast.answers.base_frame))
    return Question.BASE_FRAME in forecast.remembered and not is_of_this_country


def _has_only_one_frame(country: Country) -> bool:
    return len(country.frames + country.older_frames) == 1


def _is_country_certain(forecast: Forecast, whereabouts: Whereabouts) -> bool:
    """Return whether the points are far from any border, or the user can choose the country."""
    return not whereabouts.neighbours or Question.COUNTRY in forecast.asked


def _ask_for_base_frame(forecast: Forecast) -> None:
    forecast.answers = replace(forecast.answers, base_frame="")
    forecast.notes.append(Note(tr("In which frame are the coordinates of the base?"), question=Question.BASE_FRAME))


def _offer_countries(forecast: Forecast, run: Run, choices: list[Option]) -> None:
    """Offer a list of these countries, if there are any, and let no answer but one of them reach the run."""
    if choices:
        forecast.asked.add(Question.COUNTRY)
        forecast.options[Question.COUNTRY] = choices
    if forecast.answers.country not in [choice.value for choice in choices]:
        run.parameters.pop("COUNTRY", None)  # It was chosen while the points lay elsewhere.


def _unknown_country_note(is_at_border: bool) -> Note:
    if is_at_border:
        return Note(tr("The points are close to a border. In which country are they?"), question=Question.COUNTRY)
    text = tr("We know no official frame for this place. Check the coordinates, or choose a frame.")
    return Note(text, question=Question.TARGET_FRAME)


def _countries_at_border(whereabouts: Whereabouts) -> list[Option]:
    """Return the countries with a frame of ours that points beside a border may be in. Elsewhere there are none."""
    if not whereabouts.neighbours:
        return []
    candidates = [find_country(territory.code) for territory in whereabouts.candidates]
    return [Option(country.code, str(country.name)) for country in candidates if country]


def _country_by_algorithm(run: Run, points: Table) -> Country | None:
    """Return the country that the algorithm would take, or None where it would stop and ask."""
    try:
        code = read_target(run, points).country
    except SirgasError:
        return None
    return find_country(code) if code else None


def _settle_epoch(forecast: Forecast, run: Run, country: Country | None) -> None:
    """Offer a box for the target epoch if the target frame has none of its own, and insist where it is needed."""
    answers = forecast.answers
    target = find_frame(answers.target_frame)
    if country and answers.target_frame == NATIONAL:
        target = country.frame
    if not target or target.epoch:
        # The box is hidden, so a mistake that was typed in it must not stand in the way.
        forecast.notes = [note for note in forecast.notes if note.question is not Question.TARGET_EPOCH]
        return
    forecast.asked.add(Question.TARGET_EPOCH)
    # Points that are in the target frame already can stay at their epoch. An own base puts them in its result's frame.
    source_frame = answers.result_frame or run.choice("SOURCE_FRAME") or forecast.stated_frame
    changes_frame = find_frame(source_frame) != target
    if answers.target_epoch:
        run.parameters["TARGET_EPOCH"] = answers.target_epoch
    elif target.asks_for_epoch and changes_frame:
        text = tr(
            "{frame} has no fixed epoch. At which epoch are the official coordinates that yours must agree with?",
            frame=target.name,
        )
        forecast.notes.append(Note(text, question=Question.TARGET_EPOCH))
