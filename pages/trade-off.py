"""The Trade-off page."""

from fairviz.ui import shell
from fairviz.ui.trade_off import show

shell.show(show)
