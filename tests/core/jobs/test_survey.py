import numpy as np
import pytest
from numpy.testing import assert_allclose

from sirgas_transform import core
from sirgas_transform.core import SirgasError
from sirgas_transform.core.jobs.survey import survey
from sirgas_transform.core.table.table import Table

import support
from support import BRASILIA, MM, gap

[OFFICIAL] = support.to_sirgas2000(BRASILIA, 2025.5)


def test_a_survey_asks_for_the_frame_and_names_the_data_that_its_heights_lack():
    points = Table([BRASILIA], {"data": ["2025,5"]})
    with pytest.raises(SirgasError, match="Which frame"):
        survey(points)
    moved = survey(points, "ITRF2020", crs="EPSG:31983")
    assert gap(moved.geodetic, OFFICIAL) < 0.01 * MM
    assert_allclose(moved.columns["easting"], support.utm(OFFICIAL)[:, 0], rtol=0, atol=0.01 * MM)
    assert (moved.warnings, "hgeoHNOR2020 needs" in " ".join(moved.steps)) == ([], True)
    assert "hgeoHNOR2020" not in " ".join(survey(Table([(*BRASILIA[:2], np.nan)]), "ITRF2020", "2025.5").steps)


def test_python_warns_of_a_country_that_is_far_from_the_points():
    montevideo = core.Stations([(-56.16, -34.9, 40.0)])
    with pytest.warns(core.SirgasWarning, match="far outside Bolivia"):
        core.survey(montevideo, "ITRF2020", 2025.5, "national", country="BO")


def test_a_survey_from_python_warns_if_every_height_is_zero():
    flat = core.Stations([(-47.88, -15.95, 0), (-47.8, -15.9, 0)])
    with pytest.warns(core.SirgasWarning, match="Every Z is 0"):
        core.survey(flat, "ITRF2020", 2025.5)
