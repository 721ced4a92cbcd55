"""`fairviz.compare` and its result."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from fairviz.api.arguments import settings_from
from fairviz.api.docstrings import with_settings
from fairviz.api.result import Result
from fairviz.comparison import measuring, results
from fairviz.comparison.methods import chosen_methods
from fairviz.errors import FairvizError
from fairviz.execution.runner import open_runner
from fairviz.loading import load

# Each method brings its own.
_OF_A_METHOD = ("predictor", "fix")


class Comparison(Result):
    """Several methods measured on the same splits. Get one from `fairviz.compare`."""

    def __init__(self, found: results.Comparison) -> None:
        record = found.to_dict() | {"settings": found.settings.to_dict(without=_OF_A_METHOD)}
        failures = [f"{one.name} failed: {one.error}" for one in found.shown if one.error]
        notes = [f"Note: {note}" for note in (*failures, *found.notes(), *found.cautions())]
        super().__init__(record, [found.verdict, *found.qualifiers, *notes], found.summary_rows())
        self._table = found.table()

    def to_frame(self) -> pd.DataFrame:
        """The table that `fairviz compare --out` writes.

        Returns:
            A row for each method and metric, with `method`, `metric`, `mean`, `low`, `high`,
            `non_dominated`, `converged`, `approximate`, `same_as`, `note`, `predictor`, `fix`,
            `groups_needed`, `worst_cell` and `meets_tolerance`. A method that failed has one row,
            with the error as its note.
        """
        return self._table.copy()


@with_settings(without=_OF_A_METHOD)
def compare(
    graph: Any,
    methods: str | Iterable[str] | None = None,
    *,
    predictors: str | Iterable[str] | None = None,
    fixes: str | Iterable[str] | None = None,
    nodes: Any = None,
    group: str | Sequence[str] | None = None,
    kind: str | None = None,
    items: Any = None,
    scheduler: str | None = None,
    **options: Any,
) -> Comparison:
    """Measure predictors and fixes on the same held-out links, as `fairviz compare` does.

    >>> import fairviz
    >>> found = fairviz.compare("karate", predictors="spectral", fixes="each-list", splits=2)
    >>> list(found.to_dict()["methods"])
    ['spectral', 'spectral+each-list', 'popularity']

    Args:
        graph: A `Graph`, or anything that `fairviz.load` reads.
        methods: Pairs that have a name, such as "spectral-laplacian", or the sets "quick",
            "paper" and "all". If nothing at all is chosen, it is "paper", or on a directed or
            two-mode graph "spectral" under the fixes below.
        predictors: A list of names, or one text with commas between them. Each is measured
            without a fix and with each fix. With only `fixes` given, it is "spectral".
        fixes: Given in the same way. With only `predictors` given, they are "repair",
            "calibrated", "reweight" and "each-list", less any that has no meaning for the graph.
        nodes, group, kind, items: As for `fairviz.load`.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below. They apply to every method.

    Returns:
        Each method's metrics, and the verdict. A method that fails raises nothing: the result
        holds its error beside the figures of the others.
    """
    if options.keys() & {*_OF_A_METHOD, "embedder"}:
        raise FairvizError("A comparison takes several: choose them with predictors= and fixes=.")
    settings = settings_from("compare", options)
    graph = load(graph, nodes=nodes, group=group, kind=kind, items=items)
    chosen = chosen_methods(graph, methods, predictors, fixes, given=options)
    with open_runner(scheduler) as runner:
        return Comparison(measuring.compare(graph, settings, chosen, runner))
