"""The Learn page."""

from fairviz.ui import shell
from fairviz.ui.learn.page import show

shell.show(show)
