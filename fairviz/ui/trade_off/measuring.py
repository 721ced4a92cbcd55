"""All that the page measures, asked for at once and in the order in which it is shown."""

from dataclasses import dataclass, replace

from fairviz.features.finished import Finished
from fairviz.features.trade_off.answer import curve_settings, other_fixes
from fairviz.features.trade_off.parity_map import Square, grid, squares_of
from fairviz.graph import Graph
from fairviz.run.cautions import Caution, rival_settings
from fairviz.run.execution.job import score_job
from fairviz.run.measurement import Effect, Measurement, all_trials
from fairviz.run.settings import STOPS, Settings
from fairviz.run.trial import trials
from fairviz.ui import background


@dataclass(frozen=True)
class Measured:
    """What has finished so far.

    Attributes:
        judged: What the answer is about: the chosen fix, or the repair if no fix is chosen.
        along: The settings of the `curve`, which has each of `stops` whose every trial is in.
        others: The other fixes, which are drawn as points beside the curve.
    """

    judged: Effect | None
    along: Settings
    stops: list[float]
    curve: list[Effect]
    others: list[Measurement]
    rivals: list[Caution]
    squares: list[Square]
    is_map_complete: bool


def measure(graph: Graph, settings: Settings) -> Measured:
    """Draws the progress."""
    along = curve_settings(settings)
    judged = along if settings.fixer.changes_nothing else settings
    stops = sorted({*STOPS, along.lam})
    nearest = sorted(stops, key=lambda lam: abs(stops.index(lam) - stops.index(along.lam)))
    sweep, of_map = [replace(along, lam=lam) for lam in nearest], grid(settings)
    others, rivals = other_fixes(graph, settings), rival_settings(graph, settings)
    in_order = (settings.unfixed, judged, along.unfixed, *sweep, *others, *of_map)
    wanted = [trial for one in in_order for trial in all_trials(one)]
    wanted += [trial for rival in rivals for trial in trials(rival)]
    jobs = {trial.key: score_job(graph, trial) for trial in wanted}
    results = background.results(list(jobs.values()), "Measuring each λ")
    finished = Finished(graph, dict(zip(jobs, results, strict=True)))
    mapped = list(filter(None, map(finished.effect, of_map)))
    return Measured(
        judged=finished.effect(judged),
        along=along,
        stops=stops,
        curve=sorted(filter(None, map(finished.effect, sweep)), key=lambda stop: stop.lam),
        others=list(filter(None, map(finished.measurement, others))),
        rivals=finished.against_rivals(settings, rivals),
        squares=squares_of(mapped),
        is_map_complete=len(mapped) == len(of_map),
    )
