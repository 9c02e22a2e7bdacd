import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("OWLMODELS_PROGRESS", "0")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data, which holds other people's data, is absent")
    return folder
