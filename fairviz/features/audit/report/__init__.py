"""The audit report: one HTML file with no script and nothing to fetch."""

from fairviz.features.audit.report.render import check_report_name, report_html

__all__ = ["check_report_name", "report_html"]
