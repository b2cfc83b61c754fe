"""Epochs as people write them."""

from datetime import date, datetime

import numpy as np
import pytest

from sirgas_transform.core import SirgasError, Transformation, parse_epoch

JULY_3 = 2022 + 183 / 365


@pytest.mark.parametrize(
    "value",
    [
        "03/07/2022",
        "3/7/22",
        "3.7.2022",
        "03-07-2022",
        "2022-07-03",
        "2022/07/03",
        "20220703",
        "03/07/2022 12:00 a. m.",
        "03/07/2022 00h00",
        "2022-07-02 21:00:00.0 UTC-03:00",
        "martes, 3 de julio de 2022",
        "2022-07-03T00:00:00Z",
        "3 de julho de 2022",
        "Jul 3, 2022",
        "03-Jul-22",
        "2022-07-02T21:00:00-03:00",
        "03/07/2022 12:00 AM",
        date(2022, 7, 3),
        datetime(2022, 7, 3),
        " 2022,50136986301",
    ],
)
def test_every_spelling_of_a_day_is_one_epoch(value):
    assert parse_epoch(value) == pytest.approx(JULY_3, abs=1e-9)


def test_decimal_years_are_calendar_years():
    assert parse_epoch("2000-05-26 09:36") == pytest.approx(2000.4, abs=1e-9)


@pytest.mark.parametrize(
    "value", [None, "", 0, "0", "20150", 44745, "31/02/2022", "07/25/2022", "soon", "1900", "inf", "2022-07-03 25:00"]
)
def test_what_is_no_epoch_is_refused(value):
    with pytest.raises(SirgasError, match="poch"):
        parse_epoch(value)


@pytest.mark.parametrize(
    ("text", "epoch"),
    [
        ("2025-183", 2025 + 182 / 365),
        ("2025:183", 2025 + 182 / 365),
        ("25:183:43200", 2025.5),
        ("2025:07:02 12:00:00", 2025.5),
        ("2025-07-02 09:00 UTC-03:00", 2025.5),
        ("2025-07-02T17:30+05:30", 2025.5),
    ],
)
def test_epochs_as_receivers_write_them(text, epoch):
    assert parse_epoch(text) == pytest.approx(epoch, abs=1e-9)


def test_a_number_that_prints_like_a_year_with_grouped_thousands_moves_no_point():
    points = [[-47.88, -15.95, 1106.0], [-47.87, -15.94, 1105.0]]
    result = Transformation("ITRF2020", "SIRGAS2000").geodetic(points, np.array([2015.0, 2.015]))
    assert result.reasons == {1: 'Epoch "2.015" is not between 1980 and 2100.'}
    assert np.isnan(result.points[1]).all()
