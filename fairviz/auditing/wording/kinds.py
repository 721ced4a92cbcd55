"""Which wording an audit takes. The two modules have the same functions for the first page."""

from types import ModuleType

from fairviz.auditing.assembly import Audit
from fairviz.auditing.wording import item_summary, summary


def first_page(audit: Audit) -> ModuleType:
    """Has `finding`, `verdict`, `what_counts`, `answers`, `certainty`, `harms` and `given`."""
    return item_summary if audit.graph.kind.has_items else summary


def figure_name(audit: Audit) -> str:
    """Of the ratio that the tolerance and the goal are about."""
    return "overlap" if audit.graph.kind.has_items else "DI"
