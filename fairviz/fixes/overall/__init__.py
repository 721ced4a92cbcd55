"""The fix `overall`: all lists as one transport problem, solved through its dual prices."""

from fairviz.fixes.overall.reranker import Accounts, Overall

__all__ = ["Accounts", "Overall"]
