"""Users' text in figures."""

from html import escape


def hover_safe(text: str) -> str:
    """For Plotly, which obeys HTML tags in labels and hovers, and `%{…}` in templates."""
    return escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")
