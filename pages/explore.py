"""The Explore page."""

from fairviz.ui import shell
from fairviz.ui.explore.page import show

shell.show(show)
