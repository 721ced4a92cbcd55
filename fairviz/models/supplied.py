"""How a model's file was taken, which its scorer carries to the measures."""

from dataclasses import dataclass, field

import numpy as np

from fairviz.io.model_output import ScoredPairs
from fairviz.io.model_table import ModelFile, Reading
from fairviz.models.predictions import Impressions, Predictions
from fairviz.models.rule import Rule


@dataclass(frozen=True, eq=False, kw_only=True)
class Supplied:
    """How a model's file was taken. Vectors score every pair, and have only the first four.

    Attributes:
        rule: The one that applies, which is never "auto".
        notes: What a reader of the figures should know. They name nobody.
        rows: The file's rows as they were read, and `is_new` marks those that could be suggested.
        shortlists: Every pair that has a score, if many candidates have none.
        shown: The lists that people got, if the rule says so and no top k is to be taken.
        is_sample: Whether the model did not choose the `shortlists` list by list.
        is_test_set: Whether that sample is random pairs with real links added to them.
        real: Distinct rows of an owner and a candidate that is labelled as a real link.
        impressions: A log's rows, if it shows a pair more than once. `positions` has them weighed
            by rank as well, if it has ranks.
    """

    file: ModelFile
    reading: Reading
    rule: Rule
    notes: list[str] = field(default_factory=list)
    rows: ScoredPairs | None = None
    is_new: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))
    shortlists: Predictions | None = None
    shown: Predictions | None = None
    is_sample: bool = False
    is_test_set: bool = False
    real: np.ndarray | None = None
    impressions: Impressions | None = None
    positions: Impressions | None = None


def file_key(file: ModelFile) -> tuple[object, ...]:
    return (file.kind, file.digest, file.document.name, file.options)
