"""Lists that are handed out, with their figures as a table, as sentences and as plain data."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from fairviz.evaluation.by_group import show_worst_cell
from fairviz.evaluation.intervals import Estimate
from fairviz.evaluation.parity import EVEN
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.cautions import fairness_cautions
from fairviz.pipeline.settings import Settings
from fairviz.prediction.lists import Lists
from fairviz.prediction.registry import PREDICTORS
from fairviz.suggestions.figures import Figures, Moves, Shortage
from fairviz.wording import counted, quoted

# All that bears on the lists of a user's model.
_OF_RERANKING = ("fix", "top_k", "seed")


def as_table(ids: tuple[str, ...], lists: Lists) -> pd.DataFrame:
    """A row for each place: `source` is shown `target` at `rank`, which starts at 1."""
    row, place = np.nonzero(lists.filled)
    names = np.array(ids, dtype=object)
    return pd.DataFrame(
        {
            "source": names[lists.owners[row]],
            "target": names[lists.nodes[row, place]],
            "rank": place + 1,
            "score": lists.scores[row, place],
        }
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """`before` is of the same model without a fix. `file` names a user's model, which has `moves`.

    All text is plain, and may hold the names of groups. Only `reading_notes` may quote ids.
    """

    ids: tuple[str, ...]
    settings: Settings
    lists: Lists
    before: Figures
    after: Figures
    reached: bool
    strength: float | None = None
    file: str | None = None
    moves: Moves | None = None
    shortages: tuple[Shortage, ...] = ()
    remarks: tuple[str, ...] = ()
    reading_notes: tuple[str, ...] = ()

    def table(self) -> pd.DataFrame:
        return as_table(self.ids, self.lists)

    @property
    def _lengths(self) -> np.ndarray:
        lengths = self.lists.filled.sum(axis=1)
        return np.asarray(lengths[lengths > 0])

    @property
    def _is_fixed(self) -> bool:
        return self.settings.fix != "none"

    def _fairness(self) -> str:
        before, after = self.before, self.after
        if after.di is None or before.di is None:
            if after.distance is None or before.distance is None:
                return "Only one group has lists, so there is nothing to compare them with."
            was, now = before.distance, after.distance
            without = f" Without a fix it is {was.observed:.3f}, against {was.chance:.3f}."
            return (
                f"The distance between the groups' lists is {now.observed:.3f}, against "
                f"{now.chance:.3f} for groups drawn at random.{without * self._is_fixed}"
            )
        if after.di.mean is None:
            return f"The DI of suggestions is undefined, because {after.di.reason}."
        was_di = "undefined" if before.di.mean is None else _shown(before.di)
        without = f", and {was_di} without a fix" * self._is_fixed
        return f"The DI of suggestions is {_shown(after.di)}{without}; 1 is even."

    def findings(self) -> list[str]:
        """What was made, how fair it is and what it cost."""
        settings, before, after = self.settings, self.before, self.after
        model = self.file or PREDICTORS[settings.predictor].title
        fix = f"the fix {settings.fix}" if self._is_fixed else "no fix"
        if self.strength is not None:
            fix += f" at strength {self.strength:g}"
        found = [
            f"{counted(after.places, 'suggestion')} in {counted(len(self._lengths), 'list')}, "
            f"from {model} with {fix}."
        ]
        found.append(self._fairness())
        if self.moves and self._is_fixed:
            was, now = self.moves.mean_score_before, self.moves.mean_score_after
            found.append(
                f"Re-ranking replaced {self.moves.places_changed:,} of the suggestions "
                f"({self.moves.places_changed / after.places:.0%}), in "
                f"{counted(self.moves.lists_changed, 'list')}. The mean score of a suggestion "
                f"went from {was:.4g} to {now:.4g}."
            )
        if after.recall is not None:
            without = f", and {before.recall:.1%} without a fix" * self._is_fixed
            found.append(
                f"A list holds on average {after.recall:.1%} of its owner's pairs that are "
                f"labelled as real{without} (recall@{settings.top_k})."
            )
        return found

    def notes(self) -> list[str]:
        before, after, notes = self.before, self.after, []
        worst = after.groups.worst_cell
        fix = FIXES[self.settings.fix]
        # Of the fixes to lists of items, only some aim at the items' groups.
        aims_at_cells = self._is_fixed and (after.di is not None or fix.needs is not None)
        if worst and aims_at_cells and not after.groups.is_even:
            (owner, shown), value = worst
            notes.append(
                f"Parity was not reached for every pair of groups: lists of {quoted(owner)} show "
                f"{quoted(shown)} at {value:.2f} times the overall rate, where {EVEN[0]:g} to "
                f"{EVEN[1]:.2f} is even."
            )
            if not fix.needs_groups:
                notes[-1] += " If the groups are known when serving, try the fix each-list."
        elif not self.reached:
            notes.append("The fix did not reach the parity that it aims at.")
        elif self._is_fixed and after.distance and not after.distance.is_chance:
            notes.append("The groups are still shown more different items than chance explains.")
        notes += [
            f"{self.file} has too few candidates of the group {quoted(one.group)} to fill "
            f"{one.places:,} of the {one.due:,} places due to it, in {counted(one.lists, 'list')}."
            for one in self.shortages
        ]
        if self.shortages:
            notes[-1] += " None were invented: score more candidates of each group for each list."
        cautions = fairness_cautions(before.estimates, after.estimates, before.groups, after.groups)
        notes += [caution.text for caution in cautions]
        if short := int((self._lengths < self.settings.top_k).sum()):
            notes.append(
                f"The candidates ran out before place {self.settings.top_k} in "
                f"{counted(short, 'list')}."
            )
        return [*notes, *self.remarks]

    def rows(self) -> list[tuple[str, ...]]:
        """The figures as text, under a header."""
        sides = {"no fix": self.before} | (
            {self.settings.fix: self.after} if self._is_fixed else {}
        )
        columns = [_column(side) for side in sides.values()]
        return [("", *sides), *((name, *(one[name] for one in columns)) for name in columns[0])]

    def to_dict(self) -> dict[str, Any]:
        settings = self.settings.to_dict(without=("splits",))
        return {
            "model": self.file or self.settings.predictor,
            "lists": len(self._lengths),
            "suggestions": self.after.places,
            "strength": self.strength,
            "reached": self.reached,
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
            "moved": self.moves and asdict(self.moves),
            "shortages": [asdict(one) for one in self.shortages],
            "notes": [*self.reading_notes, *self.notes()],
            "settings": {name: settings[name] for name in _OF_RERANKING} if self.file else settings,
        }


def _shown(found: Estimate) -> str:
    return f"undefined: {found.reason}" if found.mean is None else f"{found.mean:.2f}"


def _column(side: Figures) -> dict[str, str]:
    groups = side.groups
    column = {} if side.di is None else {"DI of suggestions": _shown(side.di)}
    if side.distance is not None:
        column["distance between the groups' lists"] = f"{side.distance.observed:.3f}"
        column["distance by chance"] = f"{side.distance.chance:.3f}"
    column |= {f"exposure of {quoted(name)}": _shown(one) for name, one in groups.exposure.items()}
    if groups.exposure:
        column["worst cell"] = show_worst_cell(groups)
    column["places filled by lot"] = f"{side.by_lot:,} of {side.places:,}"
    if side.recall is not None:
        column["recall"] = f"{side.recall:.3f}"
    return column
