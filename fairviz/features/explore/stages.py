"""The order in which Explore's jobs are done, and what the page says meanwhile."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from fairviz.features.explore.payloads import Payload, SliderPayloads
from fairviz.run.execution.job import Job

_OF_THE_MODEL = ("list", "chart", "picture")


class Stage(NamedTuple):
    doing: str
    jobs: list[Job]


def stages(
    slider: SliderPayloads,
    focus: float,
    urgent: Sequence[Job] = (),
    advice: Sequence[Job] = (),
    later: Sequence[Job] = (),
) -> list[Stage]:
    """Every stop gets its served lists before any gets a second split.

    Each job comes once. Those of advice are `urgent` for a warning at the `focus`, and `later` for
    other stops.
    """
    common, (here, *others) = slider.common, slider.nearest_first(focus)
    at = f" at {slider.scale.symbol} = {focus:g}" if others else ""
    drawn = _jobs([common, here], "scene", "frame") + _jobs([common, here], *_OF_THE_MODEL)
    drawn_elsewhere = _jobs(others, "frame", *_OF_THE_MODEL)
    other_settings = "Trying other settings and models"
    every = [
        Stage("Making the lists without a fix", _jobs([common], "original")),
        Stage(f"Making the lists{at}", _jobs([here], "served")),
        Stage(f"Drawing the lists{at}", _jobs([common, here], "worth", "choice")),
        Stage(f"Measuring the first test split{at}", _jobs([here], "first")),
        Stage(f"Drawing the whole graph{at}", [job for job in drawn if not job.stand_aside]),
        Stage(f"Finding what each limit costs{at}", _jobs([here], "costs")),
        Stage("Making the lists at every stop", _jobs(others, "served", "choice")),
        Stage(f"Measuring the other test splits{at}", _jobs([here], "scores")),
        Stage("Laying out the pictures, which is slow the first time", drawn),
        Stage(other_settings, list(urgent)),
        Stage("Drawing the other stops", [job for job in drawn_elsewhere if not job.stand_aside]),
        Stage("Measuring the first test split at every stop", _jobs(others, "first")),
        Stage("Finding what each limit costs at every stop", _jobs(others, "costs")),
        Stage(other_settings, list(advice)),
        Stage("Measuring the other test splits at every stop", _jobs(others, "scores")),
        Stage("Laying out the pictures of the other stops", drawn_elsewhere),
        Stage(other_settings, list(later)),
    ]
    seen: set[Hashable] = set()
    for _, jobs in every:
        new = {job.key: job for job in jobs if job.key not in seen}
        seen.update(new)
        jobs[:] = new.values()
    return every


def _jobs(parts: Iterable[Mapping[str, Payload]], *names: str) -> list[Job]:
    return [job for part in parts for name in names if name in part for job in part[name].jobs]
