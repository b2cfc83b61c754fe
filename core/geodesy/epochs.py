"""Epochs: decimal calendar years, read from numbers and from dates as people write them."""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, within
from ..base.messages import SirgasError, Tally, format_number, tr
from ..base.patterns import regex

# Wide enough for every ITRF, narrow enough to catch 0, 20150 and day numbers.
FIRST_EPOCH = 1980.0
LAST_EPOCH = 2100.0
GPS_EPOCH = datetime(1980, 1, 6)
MJD_ZERO = datetime(1858, 11, 17)
NO_TIME = 1e-4
"""Years. A change of epoch this small is rounding, and needs no velocity."""
SAME_EPOCH = 0.005
"""Years. Epochs this close differ by rounding, which moves a point by about 0.1 mm at most."""

# A spreadsheet may group the thousands, as in 2.015,5.
_DECIMAL_YEAR = regex(r"(?P<thousands>\d)[.,\s]?(?P<units>\d{3})(?:[.,](?P<decimals>\d*))?")
_MONTHS = (
    "jan|ene",
    "feb|fev",
    "mar",
    "apr|abr",
    "may|mai",
    "jun",
    "jul",
    "aug|ago",
    "sep|set",
    "oct|out",
    "nov",
    "dec|dez|dic",
)
"""How the name of each month starts in English, Portuguese and Spanish."""
# The time at the end of a date in lower case: t12:30:15z, 12h30, 2:30 p.m. or 12:30 gmt-03:00.
# A zone's name is passed over, and only its offset counts.
_TIME = regex(
    r"[t\s,]+(?P<hour>\d{1,2})[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<am_pm>[ap])\.?\s?m\.?)?"
    r"\s*(?:z|utc|[a-z]{2,3}t)? ?(?:(?P<zone_sign>[+-])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?$"
)
# 2020-184, or 20:184:43200 with the seconds of the day.
_DAY_OF_YEAR = regex(r"(?:(?P<year>\d{4})[-/: ]|(?P<short_year>\d\d):)(?P<day>\d{3})(?::(?P<second>\d{5}))?")
# 2020-7-2 or 20200702. Either way, three of the five groups match: year, month and day.
_YEAR_FIRST = regex(r"(\d{4})(?:[-/.:](\d{1,2})[-/.:](\d{1,2})|(\d\d)(\d\d))")
# 02-07-2020 or 2/7/20, but not 02-07-20: with hyphens, a two-digit year could as well stand first.
_YEAR_LAST = regex(r"(?P<first>\d{1,2})[-/.](?P<second>\d{1,2})(?:[-/.](?P<year>\d{4})|[/.](?P<short_year>\d\d))\b")
_SHORT_YEAR_FIRST = regex(r"\d\d[-/.]\d\d?[-/.]\d\d?\b")  # 20/07/02
_MODIFIED_JULIAN_DATE = regex(r"\d{5}([.,]\d*)?")  # 59032,5
_LONGEST_DATE = 100
"""Characters. A longer text is no date, and could keep the patterns busy."""
_SECONDS_PER_DAY = 86400
_ROUNDING_DAYS = 1e-6
"""Keeps a midnight that rounding has made a little early on its own day."""
_NUMPY_YEAR_ZERO = 1970


def _days_in(year: int) -> int:
    return 366 if calendar.isleap(year) else 365


def decimal_year(moment: date) -> float:
    """Return a date, or a date and time, as a decimal calendar year. A date alone is its first instant."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    if moment.tzinfo:
        moment = moment.astimezone(timezone.utc).replace(tzinfo=None)
    days = (moment - datetime(moment.year, 1, 1)) / timedelta(days=1)
    return moment.year + days / _days_in(moment.year)


def decimal_years(values: ArrayLike | np.datetime64) -> Array:
    """Return numpy dates of any unit as decimal calendar years, with NaN for NaT.

    Each equals what `parse_epoch` gives, but none is refused here: `epoch_problems` finds those out of range.

    >>> decimal_years(np.array(["2020-07-02", "NaT"], dtype="datetime64[D]")).tolist()
    [2020.5, nan]
    """
    moments = np.asarray(values).astype("datetime64[us]")
    years = moments.astype("datetime64[Y]")
    year_starts = years.astype("datetime64[D]")
    year_ends = (years + np.timedelta64(1, "Y")).astype("datetime64[D]")
    one_day = np.timedelta64(1, "D")
    days = (moments - year_starts) / one_day
    days_in_year = (year_ends - year_starts) / one_day
    return _NUMPY_YEAR_ZERO + years.astype(float) + days / days_in_year


def calendar_date(epoch: float) -> date:
    """Return the day that a decimal year falls on."""
    year = int(epoch)
    days = (epoch - year) * _days_in(year)
    return date(year, 1, 1) + timedelta(days=int(days + _ROUNDING_DAYS))


def parse_epoch(value: object, month_first: bool = False) -> float:
    """Return an epoch or a date as a decimal calendar year.

    Parameters
    ----------
    value : float, str, datetime.date, datetime.datetime, numpy.datetime64 or pandas.Timestamp
        A decimal year, with a point or a comma, or a date with or without a time. A date in text is read day first
        unless it starts with the year. A date alone is its first instant, and a time with no zone is UTC.
    month_first : bool
        Read a date such as 07/02/2020 as month, day, year.

    Returns
    -------
    float
        The epoch, in decimal years.

    Raises
    ------
    SirgasError
        If the value is missing (None, NaN or NaT), is no date, or is not between 1980 and 2100.

    Examples
    --------
    >>> from sirgas_transform.core import parse_epoch
    >>> parse_epoch("2015,5")
    2015.5
    >>> parse_epoch("02/07/2020")
    2020.5
    >>> import numpy as np
    >>> parse_epoch(np.datetime64("2020-07-02"))
    2020.5
    """
    if _is_not_a_time(value):
        raise _missing_epoch()
    if isinstance(value, np.datetime64):
        return _checked_epoch(float(decimal_years(value)), value)
    return _parse_as_text(value, month_first)


def _is_not_a_time(value: object) -> bool:
    """Return whether this is the NaT of numpy or of pandas. Like NaN, it differs from itself."""
    return isinstance(value, (np.datetime64, datetime)) and bool(value != value)


def _missing_epoch() -> SirgasError:
    return SirgasError(tr("The epoch is missing."))


@lru_cache(maxsize=4096)  # A long column repeats a few dates.
def _parse_as_text(value: object, month_first: bool) -> float:
    """Return the epoch that a value prints as. The dates of Python and of pandas print in ISO's order."""
    text = str(value).strip().lower()
    if value is None or text in ("", "nan"):
        raise _missing_epoch()
    if year := _DECIMAL_YEAR.fullmatch(text):
        decimals = year["decimals"] or "0"
        return _checked_epoch(float(f"{year['thousands']}{year['units']}.{decimals}"), value)
    try:
        epoch = decimal_year(_parse_moment(text, month_first))
    except (ValueError, OverflowError):
        raise SirgasError(
            tr('Epoch "{value}" is neither a decimal year (2015.0) nor a date (31/12/2015).', value=value)
        ) from None
    return _checked_epoch(epoch, value)


def _checked_epoch(epoch: float, written: object) -> float:
    """Return the epoch if it is in range, or else raise an error that quotes it as it was written."""
    if not FIRST_EPOCH <= epoch <= LAST_EPOCH:
        raise SirgasError(
            tr(
                'Epoch "{value}" is not between {first:.0f} and {last:.0f}.',
                value=written,
                first=FIRST_EPOCH,
                last=LAST_EPOCH,
            )
        )
    return epoch


def parse_date(text: str | None, order: str) -> float:
    """Return the epoch in a column whose `order` is "month_first", "year_first", or "mjd" (modified Julian date).

    >>> parse_date("59032", "mjd"), parse_date("20/07/02", "year_first"), parse_date("07/02/2020", "month_first")
    (2020.5, 2020.5, 2020.5)
    """
    if text and order == "mjd" and _MODIFIED_JULIAN_DATE.fullmatch(text):
        days = float(text.replace(",", "."))
        return parse_epoch(decimal_year(MJD_ZERO + timedelta(days=days)))
    if text and order == "year_first" and _SHORT_YEAR_FIRST.match(text):
        year = full_year(int(text[:2]))
        text = f"{year}{text[2:]}"
    return parse_epoch(text, month_first=order == "month_first")


def _parse_moment(text: str, month_first: bool) -> datetime:
    """Return a date in lower case, with its time if it has one, in UTC. Raise ValueError if it is no date."""
    if len(text) > _LONGEST_DATE:
        raise ValueError(text)
    time = _TIME.search(text)
    if not time:
        return _parse_day(text, month_first)
    return _parse_day(text[: time.start()], month_first) + _time_in_utc(time)


def _time_in_utc(time: re.Match[str]) -> timedelta:
    """Return a match of `_TIME` as the time since midnight in UTC."""
    hour = int(time["hour"])
    minute = int(time["minute"])
    second = float((time["second"] or "0").replace(",", "."))
    if hour > 24 or minute > 59 or second > 60:
        raise ValueError(time[0])
    if time["am_pm"] == "a":
        hour = hour % 12
    elif time["am_pm"] == "p":
        hour = hour % 12 + 12
    zone = timedelta(hours=int(time["zone_hours"] or 0), minutes=int(time["zone_minutes"] or 0))
    if time["zone_sign"] == "-":
        zone = -zone
    return timedelta(hours=hour, minutes=minute, seconds=second) - zone


def _parse_day(text: str, month_first: bool) -> datetime:
    """Return the moment of a date that has no clock time, in any of the layouts. Raise ValueError if it fits none."""
    if parts := _DAY_OF_YEAR.fullmatch(text):
        return _from_day_of_year(parts)
    if parts := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(digits) for digits in parts.groups() if digits)
        return datetime(year, month, day)
    if parts := _YEAR_LAST.fullmatch(text):
        year = full_year(int(parts["year"] or parts["short_year"]))
        if month_first:
            return datetime(year, month=int(parts["first"]), day=int(parts["second"]))
        return datetime(year, month=int(parts["second"]), day=int(parts["first"]))
    return _parse_day_with_month_name(text)


def _from_day_of_year(parts: re.Match[str]) -> datetime:
    """Return the moment of a date such as 2020-184, or 20:184:43200 as SINEX writes it."""
    year = full_year(int(parts["year"] or parts["short_year"]))
    day = int(parts["day"])
    second = int(parts["second"] or 0)
    if not 1 <= day <= _days_in(year) or second > _SECONDS_PER_DAY:
        raise ValueError(parts[0])
    return datetime(year, 1, 1) + timedelta(days=day - 1, seconds=second)


def _parse_day_with_month_name(text: str) -> datetime:
    """Return a date such as "2 de julho de 2020", "jul 2, 2020" or "2020-jul-02"."""
    months = []
    for month, names in enumerate(_MONTHS, start=1):
        if re.search(rf"\b({names})(?!tes)", text):  # Martes is Tuesday, not March.
            months.append(month)
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if len(months) != 1 or len(numbers) != 2:
        raise ValueError(text)
    first, second = numbers
    starts_with_year = first > 31
    if starts_with_year:
        return datetime(year=first, month=months[0], day=second)
    return datetime(year=full_year(second), month=months[0], day=first)


def full_year(year: int) -> int:
    """Return a two-digit year as the one in the GNSS era, and any other as it is."""
    if year > 99:
        return year
    if 1900 + year >= FIRST_EPOCH:
        return 1900 + year
    return 2000 + year


def day_month_pairs(values: Iterable[object]) -> list[tuple[int, int]]:
    """Return the first two numbers of each date that ends with the year, where day and month could be confused."""
    matches = (_YEAR_LAST.match(value.strip()) for value in values if isinstance(value, str))
    return [(int(match["first"]), int(match["second"])) for match in matches if match]


@dataclass(frozen=True)
class Span(Tally):
    """The first and the last of some epochs, NaN if none is known. It prints as one epoch or as a range."""

    first: float
    last: float

    @staticmethod
    def of(epochs: ArrayLike) -> Span:
        # Unlike min and max, fmin and fmax pass over NaN.
        first = np.fmin.reduce(epochs, axis=None, initial=np.nan)
        last = np.fmax.reduce(epochs, axis=None, initial=np.nan)
        return Span(float(first), float(last))

    def plus(self, other: Span) -> Span:
        return Span.of([self.first, self.last, other.first, other.last])

    def __str__(self) -> str:
        if np.isnan(self.first):
            return tr("an unknown epoch")
        first = format_number(round(self.first, 4))
        last = format_number(round(self.last, 4))
        return first if first == last else f"{first}–{last}"


def epoch_problems(epochs: Array) -> dict[int, str]:
    """Return the reason, by row, for each decimal year that is missing or out of range."""
    problems: dict[int, str] = {}
    if within(epochs, FIRST_EPOCH, LAST_EPOCH):  # The usual case, and quicker than a mask.
        return problems
    in_range = (epochs >= FIRST_EPOCH) & (epochs <= LAST_EPOCH)
    for row in np.flatnonzero(~in_range).tolist():
        epoch = float(epochs[row])
        try:  # One of these two refuses it, and the error words the reason.
            parse_epoch(epoch)
            _checked_epoch(epoch, written=epoch)  # `parse_epoch` takes 2.015 for 2015, but the row would keep 2.015.
        except SirgasError as error:
            problems[row] = str(error)
    return problems


def gps_week(epoch: float) -> int:
    """Return the number of the GPS week that a decimal year falls in."""
    return (calendar_date(epoch) - GPS_EPOCH.date()).days // 7
