import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets that PAIRWRIGHT_DATA names."""
    folder = os.environ.get("PAIRWRIGHT_DATA")
    if not folder or not Path(folder, "optima.csv").exists():
        pytest.skip("PAIRWRIGHT_DATA does not name the public data sets")
    return Path(folder)
