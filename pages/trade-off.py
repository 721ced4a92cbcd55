"""The Trade-off page."""

from fairviz.ui import shell
from fairviz.ui.trade_off.page import show

shell.show(show)
