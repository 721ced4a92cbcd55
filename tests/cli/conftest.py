import pytest

from fairviz.run.settings import Settings
from fairviz.studyfile.file import SavedStudy, study_bytes


@pytest.fixture
def file_of(tmp_path):
    """Saves a graph as a study file, which holds any kind of graph without further options."""

    def write(graph):
        path = tmp_path / "graph.fairviz"
        path.write_bytes(study_bytes(SavedStudy(graph=graph, settings=Settings(lam=0))))
        return path

    return write
