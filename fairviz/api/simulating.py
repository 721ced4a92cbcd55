"""`fairviz.simulate` and its result."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from fairviz.api.arguments import settings_from
from fairviz.api.docstrings import with_settings
from fairviz.api.result import Result
from fairviz.features.forecast.loop import Assumptions, forecast_jobs
from fairviz.features.forecast.summary import Forecast
from fairviz.features.suggest.lists import default_fix
from fairviz.loading import load
from fairviz.run.execution.runner import open_runner
from fairviz.run.settings import OF_SPLITS, fix_for

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Simulation(Result):
    """A network round by round, with and without a fix. Get it from `fairviz.simulate`."""

    def __init__(self, forecast: Forecast) -> None:
        record = forecast.record()
        super().__init__(record, [forecast.answer, forecast.rows(), *record["notes"]])
        self._forecast = forecast

    def to_frame(self) -> pd.DataFrame:
        """The figures as a table.

        Returns:
            A row for each fix, round, metric and group, with `mean`, `low` and `high` over the
            runs. Round 0 is the start.
        """
        return self._forecast.table()

    def plot(self) -> "go.Figure":
        """The Trade-off page's picture of a forecast.

        Returns:
            A Plotly figure that states its assumptions.
        """
        from fairviz.features.forecast.figure import forecast_figure

        return forecast_figure(self._forecast)


@with_settings(without=(*OF_SPLITS, "fix"))
def simulate(
    graph: Any,
    *,
    fix: Any = None,
    rounds: int = Assumptions.rounds,
    accept: float = Assumptions.accept,
    accept_across: float | None = None,
    runs: int = Assumptions.runs,
    scheduler: str | None = None,
    **options: Any,
) -> Simulation:
    """Run the feedback loop without a fix and with it, as `fairviz simulate` does.

    In each round some suggestions become links, and the model learns from the grown network.

    >>> import fairviz
    >>> loop = fairviz.simulate("karate", fix="each-list", top_k=3, rounds=2, runs=2).to_dict()
    >>> [entry["round"] for entry in loop["after"]]
    [1, 2]

    Args:
        graph: A `Graph`, or a sample's name, or a file that `fairviz.load` reads by itself.
        fix: As for `fairviz.evaluate`. The default is "calibrated", as for `fairviz.suggest`.
        rounds: How often lists are served and the model learns again.
        accept: The chance that a suggestion becomes a link.
        accept_across: That chance for a suggestion from another group, if it differs.
        runs: How often it is all repeated, for the intervals.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below.

    Returns:
        How divided the network is after each round, and who has its links.
    """
    options["fix"] = fix_for(options, default_fix(can_refit=True)) if fix is None else fix
    settings, loaded = settings_from("simulate", options, without=OF_SPLITS), load(graph)
    assumed = Assumptions(rounds=rounds, accept=accept, accept_across=accept_across, runs=runs)
    with open_runner(scheduler, in_caller=settings.runs_in_caller) as runner:
        results = runner.run(forecast_jobs(loaded, settings, assumed))
    return Simulation(Forecast(loaded, settings, assumed, results))
