"""The audit report: one HTML file with no script and nothing to fetch."""

from fairviz.auditing.report.render import report_html

__all__ = ["report_html"]
