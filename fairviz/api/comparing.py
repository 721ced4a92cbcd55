"""`fairviz.compare` and its result."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from fairviz.api.arguments import settings_from
from fairviz.api.docstrings import with_settings
from fairviz.api.result import Result
from fairviz.comparison import results
from fairviz.errors import FairvizError
from fairviz.execution.runner import open_runner
from fairviz.loading import load

# Each method brings its own.
_OF_A_METHOD = ("predictor", "fix")


class Comparison(Result):
    """Several methods measured on the same splits. Get one from `fairviz.compare`."""

    def __init__(self, found: results.Comparison) -> None:
        record = found.to_dict() | {"settings": found.settings.to_dict(without=_OF_A_METHOD)}
        failures = [f"{one.name} failed: {one.error}" for one in found.outcomes if one.error]
        notes = [f"Note: {note}" for note in (*failures, *record["notes"])]
        super().__init__(record, [str(record["verdict"]), *notes], found.summary_rows())
        self._table = found.table()

    def to_frame(self) -> pd.DataFrame:
        """The table that `fairviz compare --out` writes.

        Returns:
            A row for each method and metric, with `method`, `metric`, `mean`, `low`, `high`,
            `non_dominated`, `converged`, `approximate`, `same_as` and `note`. A method that failed
            has one row, with the error as its note.
        """
        return self._table.copy()


@with_settings(without=_OF_A_METHOD)
def compare(
    graph: Any,
    methods: str | Iterable[str] = "paper",
    *,
    nodes: Any = None,
    group: str | Sequence[str] | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Comparison:
    """Measure several methods on the same held-out links, as `fairviz compare` does.

    >>> import fairviz
    >>> found = fairviz.compare("karate", methods="spectral,spectral-emd", splits=2)
    >>> list(found.to_dict()["methods"])
    ['spectral', 'spectral-emd']

    Args:
        graph: A `Graph`, or anything that `fairviz.load` reads.
        methods: A list of names, or one text with commas between them. A name is a method, such
            as "spectral-laplacian", or one of the sets "quick", "paper" and "all". The Laplacian
            methods need a `lam` above 0 to differ from the EMD ones.
        nodes, group: As for `fairviz.load`.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below. They apply to every method.

    Returns:
        Each method's metrics, and the verdict. A method that fails raises nothing: the result
        holds its error beside the figures of the others.
    """
    if options.keys() & {*_OF_A_METHOD, "embedder"}:
        raise FairvizError("Each method has its own predictor and fix: choose them with methods=.")
    settings = settings_from("compare", options)
    names = results.typed_names([methods] if isinstance(methods, str) else methods)
    if not names:
        raise FairvizError('methods is empty. Name some, or a set such as "quick".')
    graph = load(graph, nodes=nodes, group=group)
    with open_runner(scheduler) as runner:
        return Comparison(results.compare(graph, settings, names, runner))
