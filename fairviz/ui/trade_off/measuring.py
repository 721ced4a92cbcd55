"""All that the page measures, asked for at once and in the order in which it is shown."""

from dataclasses import dataclass, replace

from fairviz.execution.job import score_job
from fairviz.graph import Graph
from fairviz.pipeline.cautions import Caution, predictor_cautions, rival_settings
from fairviz.pipeline.settings import STOPS, Settings
from fairviz.pipeline.steps import Scores
from fairviz.pipeline.sweep import Evaluation, evaluation_of, trials
from fairviz.trade_off.answer import answer, curve_settings, recall_change
from fairviz.trade_off.parity_map import Cell, cells_of, grid
from fairviz.ui import background


@dataclass(frozen=True)
class Measured:
    """What has finished so far.

    Attributes:
        judged: The settings that the answer is about: the chosen ones, or the repair's if no fix
            is chosen. `found` is their evaluation.
        along: The settings of the `curve`, which has each of `stops` whose every split is in.
    """

    judged: Settings
    found: Evaluation | None
    answer: str | None
    along: Settings
    stops: list[float]
    curve: list[Evaluation]
    rivals: list[Caution]
    cells: list[Cell]
    map_splits: int
    is_map_complete: bool


def measure(graph: Graph, settings: Settings) -> Measured:
    """Draws the progress."""
    along = curve_settings(settings)
    judged = along if settings.fix == "none" else settings
    stops = sorted({*STOPS, along.lam})
    nearest = sorted(stops, key=lambda lam: abs(stops.index(lam) - stops.index(along.lam)))
    sweep, squares = [replace(along, lam=lam) for lam in nearest], grid(graph, settings)
    rivals = rival_settings(settings)
    wanted = (settings.unfixed, judged, *sweep, *squares, *rivals.values())
    jobs = {trial.key: score_job(graph, trial) for one in wanted for trial in trials(one)}
    results = dict(
        zip(jobs, background.results(list(jobs.values()), "Measuring each λ"), strict=True)
    )

    def scores(one: Settings) -> list[Scores]:
        found = [results[trial.key] for trial in trials(one)]
        return found if all(map(background.is_ready, found)) else []

    def evaluated(one: Settings) -> Evaluation | None:
        before, after = scores(one.unfixed), scores(one)
        return evaluation_of(graph, one, before, after) if before and after else None

    sentence = None
    if found := evaluated(judged):
        sentence = answer(found, judged, recall_change(scores(judged.unfixed), scores(judged)))
    mapped = [(one, at) for one in squares if (at := evaluated(one))]
    by_predictor = {name: scores(one) for name, one in rivals.items()}
    has_rivals = all(by_predictor.values())
    return Measured(
        judged=judged,
        found=found,
        answer=sentence,
        along=along,
        stops=stops,
        curve=sorted(filter(None, map(evaluated, sweep)), key=lambda at: at.lam),
        rivals=predictor_cautions(settings.predictor, by_predictor) if has_rivals else [],
        cells=cells_of(mapped),
        map_splits=squares[0].splits,
        is_map_complete=len(mapped) == len(squares),
    )
