"""Makes the checkout importable as `sirgas_transform`, whatever its folder is called, and finds the real data."""

import importlib.util
import os
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
_spec = importlib.util.spec_from_file_location("sirgas_transform", ROOT / "__init__.py")
sys.modules["sirgas_transform"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["sirgas_transform"])


@pytest.fixture(scope="session")
def data():
    """The publishers' files, which we may not redistribute."""
    folder = Path(os.environ.get("SIRGAS_TEST_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "RBMC_2024.kmz").exists():
        pytest.skip("needs the publishers' files; point SIRGAS_TEST_DATA at their folder")
    return folder


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """An empty data folder, so that no test depends on the user's."""
    folder = tmp_path / "sirgas data"
    monkeypatch.setenv("SIRGAS_DATA_DIR", str(folder))
    monkeypatch.setenv("SIRGAS_MIRROR", "none:")  # No test may reach a publisher.
    return folder


@pytest.fixture
def real_models(data, data_folder, monkeypatch):
    monkeypatch.setenv("SIRGAS_DATA_DIR", str(data))


@pytest.fixture
def random():
    return np.random.default_rng(20004)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
