import numpy as np
import pytest

from sirgas_transform.core import SirgasWarning, Stations, transform

import support
from tables import one_point, warned

FLAT = (-47.88, -15.95, np.nan)


def height_of(point, **options):
    """Return the height as a transformation reads it. Within one frame and epoch, it does not change."""
    return transform(point, "ITRF2020", 2025.5, "ITRF2020", **options).geodetic[0, 2]


def test_the_chosen_field_replaces_z():
    assert height_of(one_point(measured=1050.5), height_field="measured") == pytest.approx(1050.5)


def test_without_z_a_field_of_ellipsoidal_heights_serves():
    assert height_of(one_point(FLAT, alt_elips=1050.5)) == pytest.approx(1050.5)


def test_without_z_the_geocentric_fields_serve():
    x, y, z = support.cartesian((-47.88, -15.95, 1050.5))[0].tolist()
    assert height_of(one_point(FLAT, X=x, Y=y, Z=z)) == pytest.approx(1050.5, abs=1e-4)


def test_a_field_of_ellipsoidal_heights_replaces_a_z_that_is_an_elevation():
    assert height_of(one_point(alt_elips=1093.5, cota=1106.0)) == pytest.approx(1093.5)


def test_a_z_that_equals_the_ellipsoidal_field_is_used():
    assert height_of(one_point(alt_elips=1106.0)) == pytest.approx(1106.0)


def test_a_z_that_equals_an_elevation_gets_a_warning():
    assert "which may be above the geoid" in warned(transform(one_point(cota=1106.0), "ITRF2020", 2025.5))


def test_a_column_ell_height_that_was_added_to_a_result_and_differs_from_z_gets_a_warning():
    moved = transform(Stations([(-47.88, -15.95, 1106.0)]), "ITRF2020", 2025.5)
    moved.columns["ell_height"] = [1104.0]
    with pytest.warns(SirgasWarning, match='"ell_height" differs from Z'):
        transform(moved, target_frame="ITRF2020", target_epoch=2025.5)
