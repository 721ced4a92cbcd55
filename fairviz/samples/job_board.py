"""A synthetic job board, on which equally qualified men and women apply to differently paid jobs.

People apply mostly in their own field and at their own level, and neither depends on gender. So
once the bias is gone, field and level remain to be predicted.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from fairviz.graph import Graph, Kind
from fairviz.graph.kinds import CATEGORY
from fairviz.graph.views import from_edge_list

# How many times as readily a man applies to a higher-paid job, and a woman to a lower-paid one,
# as to an otherwise equal job in the other band.
BIAS = 3.0
# Field: (its job's title, the usual pay at the middle level).
_FIELDS = {
    "Data": ("data analyst", 54_000),
    "Design": ("designer", 50_000),
    "Engineering": ("engineer", 56_000),
    "Finance": ("accountant", 52_000),
}
# Level: (the share of people who are qualified for it, its pay as a multiple of the usual).
_LEVELS = {"Junior": (0.35, 0.85), "Mid-level": (0.4, 1.0), "Senior": (0.25, 1.2)}
# Far more than anyone applies to, or lists would hold just the jobs that a person passed over.
_JOBS_OF_A_SORT = 25
_SAME_FIELD, _ONE_LEVEL_OFF = 25.0, 0.3

Columns = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class JobBoard:
    """`applications` has (E, 2) positions: one among the people, and one among the jobs."""

    people: Columns
    jobs: Columns
    applications: np.ndarray

    def graph(self) -> Graph:
        people, jobs = len(self.people["id"]), len(self.jobs["id"])
        genders, gender = np.unique(self.people["gender"], return_inverse=True)
        bands, band = np.unique(self.jobs["pay_band"], return_inverse=True)

        def column(name: str) -> tuple[str, ...]:
            cells = [*self.people.get(name, [""] * people), *self.jobs.get(name, [""] * jobs)]
            return tuple(map(str, cells))

        pairs = self.applications + np.array([0, people])
        names = [name for name in self.people | self.jobs if name not in ("id", CATEGORY)]
        return Graph(
            ids=column("id"),
            groups=tuple(genders.tolist()),
            membership=np.concatenate([gender, len(genders) + band]),
            adjacency=from_edge_list(pairs, np.ones(len(pairs)), people + jobs, Kind.TWO_MODE),
            attributes={name: column(name) for name in names},
            group_by="gender",
            name="job-board",
            kind=Kind.TWO_MODE,
            item_count=jobs,
            item_groups=tuple(bands.tolist()),
            item_group_by="pay_band",
            item_categories=tuple(tuple(cell.split("|")) for cell in column(CATEGORY)[people:]),
        )


def draw_job_board(seed: int = 0, *, bias: float = BIAS, size: int = 600) -> JobBoard:
    """At a `bias` of 1, gender plays no part. The people and the jobs do not depend on it."""
    random = np.random.default_rng(seed)
    fields, levels = np.array(list(_FIELDS)), np.array(list(_LEVELS))
    is_woman = random.random(size) < 0.5
    field = random.integers(len(fields), size=size)
    level = random.choice(len(levels), size, p=[share for share, _ in _LEVELS.values()])

    sorts = product(range(len(fields)), range(len(levels)))
    job_field, job_level = np.repeat(list(sorts), _JOBS_OF_A_SORT, axis=0).T
    jobs = _draw_jobs(fields[job_field], levels[job_level], random)

    rate = (
        random.lognormal(sigma=0.4, size=len(job_field))  # some jobs appeal to everyone
        * np.where(field[:, None] == job_field, _SAME_FIELD, 1)
        * _ONE_LEVEL_OFF ** abs(level[:, None] - job_level)
        * np.where(is_woman[:, None] == (jobs["pay_band"] == "lower pay"), bias, 1)
    )
    # Each person comes upon each job after a random wait, and applies to the first few.
    turns = (random.exponential(size=rate.shape) / rate).argsort(axis=1).argsort(axis=1)
    applications = np.argwhere(turns < random.integers(6, 15, size=(size, 1)))
    people = {
        "id": np.array([f"Applicant {at + 1:0{len(str(size))}}" for at in range(size)]),
        "gender": np.where(is_woman, "woman", "man"),
        "field": fields[field],
        "qualification": levels[level],
    }
    return JobBoard(people, jobs, applications)


def _draw_jobs(fields: np.ndarray, levels: np.ndarray, random: np.random.Generator) -> Columns:
    """Employers pay differently for the same work. The bands meet at the median of all jobs."""
    sorts = list(zip(fields, levels, strict=True))
    usual = np.array([_FIELDS[field][1] * _LEVELS[level][1] for field, level in sorts])
    pay = (usual * random.lognormal(sigma=0.2, size=len(sorts))).round(-2).astype(int)
    names = [
        f"{level} {_FIELDS[field][0]} {at % _JOBS_OF_A_SORT + 1}"
        for at, (field, level) in enumerate(sorts)
    ]
    return {
        "id": np.arange(len(sorts)) + 1,
        "name": np.array(names),
        CATEGORY: np.array([f"{field}|{level}" for field, level in sorts]),
        "pay": pay,
        "pay_band": np.where(pay > np.median(pay), "higher pay", "lower pay"),
    }
