import gc
import os
from pathlib import Path

import pytest

from fairviz.notes import note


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


@pytest.fixture
def codes(monkeypatch):
    """Gives the code of each note in a list, also of those that this test got as text in JSON."""
    code_of_text, render = {}, note.render

    def remembering(text, *arguments, **options):
        plain = render(text, *arguments, **options)
        if code := getattr(text, "code", ""):
            code_of_text[plain] = code
        return plain

    monkeypatch.setattr(note, "render", remembering)
    return lambda notes: [getattr(one, "code", "") or code_of_text.get(one, "") for one in notes]
