import pytest

import bootstrap


@pytest.fixture(scope="session", autouse=True)
def plugin():
    with bootstrap.qgis() as plugin:
        yield plugin
