from datetime import date, datetime, timedelta, timezone

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sirgas_transform.core import SirgasError, Transformation, geodetic_to_geocentric

POINTS = np.array([[-47.9, -15.9, 1100.0], [-43.2, -22.9, 10.0], [-60.0, -3.1, 90.0]])
# Day 183 of 366, the first instant of a year, and day 73 of 365.
DAYS = ["2020-07-02", "2015-01-01", "2023-03-15"]
YEARS = [2020.5, 2015.0, 2023.2]
TO_SIRGAS = Transformation("ITRF2020", "SIRGAS2000")
MISSING = "The epoch is missing."


def assert_read_as(epoch, years):
    """It serves as the epoch and as the target epoch, for both kinds of coordinates."""
    result = TO_SIRGAS.geodetic(POINTS, epoch)
    assert result.reasons == {}
    assert_array_equal(result.points, TO_SIRGAS.geodetic(POINTS, years).points)
    xyz = geodetic_to_geocentric(POINTS)
    assert_array_equal(TO_SIRGAS.geocentric(xyz, epoch).points, TO_SIRGAS.geocentric(xyz, years).points)
    assert_array_equal(TO_SIRGAS.geodetic(POINTS, 2010.0, target_epoch=epoch).epochs, years)


def assert_only_second_is_missing(epochs):
    result = TO_SIRGAS.geodetic(POINTS, epochs)
    assert result.reasons == {1: MISSING}
    assert np.isnan(result.points[1]).all()
    assert_array_equal(result.points[[0, 2]], TO_SIRGAS.geodetic(POINTS, YEARS).points[[0, 2]])


@pytest.mark.parametrize("unit", ["D", "h", "s", "us", "ns"])
def test_numpy_dates_of_any_unit_are_epochs(unit):
    dates = np.array(DAYS, dtype=f"datetime64[{unit}]")
    assert_read_as(dates[0], 2020.5)
    assert_read_as(dates, YEARS)
    assert_read_as(list(dates), YEARS)


def test_numpy_years_and_months_are_their_first_instant():
    assert_read_as(np.datetime64("2015"), 2015.0)
    assert_read_as(np.array(["2015-01", "2016-01", "2017-01"], dtype="datetime64[M]"), [2015.0, 2016.0, 2017.0])


def test_a_list_may_mix_dates_times_with_a_zone_and_decimal_years():
    brasilia_time = timezone(timedelta(hours=-3))
    assert_read_as([date(2020, 7, 2), datetime(2014, 12, 31, 21, tzinfo=brasilia_time), 2023.2], YEARS)
    assert_read_as([np.datetime64(DAYS[0], "ns"), datetime(2015, 1, 1), date(2023, 3, 15)], YEARS)


@pytest.mark.parametrize(
    "epochs",
    [
        np.array([DAYS[0], "NaT", DAYS[2]], dtype="datetime64[ns]"),
        [date(2020, 7, 2), np.datetime64("NaT"), date(2023, 3, 15)],
        [date(2020, 7, 2), None, date(2023, 3, 15)],
    ],
)
def test_a_missing_date_fails_only_its_own_point(epochs):
    assert_only_second_is_missing(epochs)


def test_a_date_out_of_range_fails_only_its_own_point():
    result = TO_SIRGAS.geodetic(POINTS, [date(2020, 7, 2), date(2015, 1, 1), date(1970, 1, 1)])
    assert result.reasons == {2: 'Epoch "1970.0" is not between 1980 and 2100.'}


def test_one_missing_date_for_all_points_is_an_error():
    with pytest.raises(SirgasError, match=MISSING):
        TO_SIRGAS.geodetic(POINTS, np.datetime64("NaT"))


@pytest.mark.parametrize("epochs", [DAYS, [date(2020, 7, 2), "2015", None], np.array([1, 2, 3], dtype="m8[D]")])
def test_texts_and_durations_for_each_point_are_refused(epochs):
    with pytest.raises(SirgasError, match="a decimal year or a date"):
        TO_SIRGAS.geodetic(POINTS, epochs)


def test_the_dates_must_be_as_many_as_the_points():
    with pytest.raises(SirgasError, match="3 points but 2 epochs"):
        TO_SIRGAS.geodetic(POINTS, np.array(DAYS[:2], dtype="datetime64[D]"))


def test_the_dates_of_pandas_are_epochs_with_or_without_a_zone():
    pandas = pytest.importorskip("pandas")
    dates = pandas.Series(pandas.to_datetime(DAYS), index=[7, 8, 9])
    zoned = dates.dt.tz_localize("UTC").dt.tz_convert("America/Sao_Paulo")
    for series in (dates, zoned):
        assert_read_as(series[7], 2020.5)
        assert_read_as(series, YEARS)
        assert_read_as(list(series), YEARS)
        assert_only_second_is_missing(series.where([True, False, True]))


def test_a_masked_height_or_epoch_is_unknown():
    points = np.ma.masked_equal([(-47.88, -15.95, -999.0), (-47.88, -15.95, 1106.0)], -999.0)
    epochs = np.ma.array([2025.5, 2020.0], mask=[False, True])
    moved = Transformation("ITRF2020", "SIRGAS2000", "auto").geodetic(points, epochs).points
    assert np.isnan(moved).tolist() == [[False, False, True], [True, True, True]]
