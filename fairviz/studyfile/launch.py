"""The study that `fairviz study open` gives to the dashboard, which runs in the same process.

An environment variable could be left set by mistake, and reach a server that others can visit.
"""

from fairviz.studyfile.file import SavedStudy

# With the name of its file.
opened: tuple[SavedStudy, str] | None = None
