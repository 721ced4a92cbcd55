"""The Data page."""

from fairviz.ui import shell
from fairviz.ui.data.page import show

shell.show(show)
