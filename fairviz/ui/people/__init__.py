"""The People section of the Audit page."""

from fairviz.ui.people.section import show

__all__ = ["show"]
