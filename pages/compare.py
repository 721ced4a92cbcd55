"""The Compare page."""

from fairviz.ui import shell
from fairviz.ui.compare.page import show

shell.show(show)
