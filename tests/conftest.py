import gc
import os
from pathlib import Path

import pytest


def pytest_collection_finish():
    """Otherwise the garbage collector walks all the imported libraries again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def real_data():
    """The folder of real networks, which are other people's data and not in this repository."""
    folder = os.environ.get("FAIRVIZ_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set FAIRVIZ_DATA to a folder with the real networks to run this test")
    return Path(folder)
