"""A synthetic company that wants to offer mentors, and has few senior women.

People know those of their own team and level, and those who share a skill, their gender or their
origin. Newcomers are on the roster and know nobody yet.
"""

from collections.abc import Iterable

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.views import from_edge_list

# What the scheme allows: a mentor is more senior, and from another team.
RULES = ("target.level > source.level", "target.team != source.team")
# Everyone is offered three mentors, and no mentor is offered to more than five.
SCHEME = {"eligible": RULES, "fix": "overall", "protect": ("origin",), "top_k": 3, "cap": 5}

_TEAMS = ("Data", "Design", "Finance", "Legal", "Platform", "Product", "Sales", "Support")
_SKILLS = (
    "budgets", "coaching", "contracts", "hiring", "negotiation", "planning",
    "programming", "research", "security", "speaking", "statistics", "writing",
)  # fmt: skip
# By level from 1 up: its share of the staff, and the share of women in it.
_LEVEL_SHARES, _WOMEN = (0.34, 0.26, 0.19, 0.13, 0.08), (0.55, 0.48, 0.36, 0.22, 0.16)
_FROM_ABROAD, _NEWCOMERS, _MEAN_LINKS = 0.3, 0.05, 16
# How many times as likely a link is for each thing that two people have in common.
_TEAM, _GENDER, _ORIGIN, _SKILL, _ONE_LEVEL_OFF = 12.0, 2.5, 2.0, 3.0, 0.6


def mentoring(seed: int = 0, size: int = 600) -> Graph:
    random = np.random.default_rng(seed)
    level = random.choice(len(_LEVEL_SHARES), size, p=_LEVEL_SHARES)
    is_man = random.random(size) >= np.take(_WOMEN, level)
    is_abroad, team = random.random(size) < _FROM_ABROAD, random.integers(len(_TEAMS), size=size)
    has_skill = random.random((size, len(_SKILLS))).argsort(axis=1) < 2
    is_new = random.random(size) < _NEWCOMERS * np.where(level < 2, 1.4, 0.4)

    first, second = np.triu_indices(size, 1)
    activity = random.lognormal(0.15 * level, 0.4) * ~is_new
    rate = activity[first] * activity[second] * _ONE_LEVEL_OFF ** abs(level[first] - level[second])
    rate *= _SKILL ** (has_skill[first] & has_skill[second]).sum(axis=1)
    for trait, factor in ((team, _TEAM), (is_man, _GENDER), (is_abroad, _ORIGIN)):
        rate *= np.where(trait[first] == trait[second], factor, 1)
    is_linked = random.random(len(rate)) < rate * (_MEAN_LINKS * size / 2 / rate.sum())
    pairs = np.column_stack([first, second])[is_linked]

    columns: dict[str, Iterable[object]] = {
        "gender": np.where(is_man, "man", "woman"),
        "level": level + 1,
        "team": np.take(_TEAMS, team),
        "origin": np.where(is_abroad, "abroad", "local"),
        "skills": ["; ".join(np.array(_SKILLS)[row]) for row in has_skill],
        "newcomer": np.where(is_new, "yes", "no"),
    }
    return Graph(
        ids=tuple(f"Employee {at + 1:0{len(str(size))}}" for at in range(size)),
        groups=("man", "woman"),
        membership=~is_man,
        adjacency=from_edge_list(pairs, np.ones(len(pairs)), size),
        attributes={name: tuple(map(str, cells)) for name, cells in columns.items()},
        group_by="gender",
        name="mentoring",
    )
