"""The colours that mean the same on every page and in every report."""

# Okabe and Ito's colour-blind-safe set first, then Paul Tol's muted one. All hold on both themes.
_GROUPS = (
    "#2b83c6", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
    "#999933", "#aa4499", "#44aa99", "#cc6677", "#8877dd", "#ddcc77",
)  # fmt: skip

REPAIRED = "#7c5cdb"
ORIGINAL = "#868e9c"


def group_colour(position: int) -> str:
    """The colour of `graph.groups[position]`."""
    return _GROUPS[position % len(_GROUPS)]


# Plotly's names. The Explore page draws the same shapes in the same order.
_SYMBOLS = ("circle", "triangle-up", "square", "diamond", "triangle-down")


def group_symbol(position: int) -> str:
    """The marker of `graph.groups[position]`, so that no meaning rests on colour alone."""
    return _SYMBOLS[position % len(_SYMBOLS)]
