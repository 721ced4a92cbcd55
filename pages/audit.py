"""The Audit page."""

from fairviz.ui import shell
from fairviz.ui.audit.page import show

shell.show(show)
