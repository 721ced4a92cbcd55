"""The two sets of lists that are compared node by node."""

from dataclasses import dataclass, replace

from fairviz.io.model_table import ModelFile
from fairviz.models.file_model import file_model
from fairviz.models.rule import Rule
from fairviz.run.settings import Settings
from fairviz.run.trial import Trial


@dataclass(frozen=True)
class Sides:
    """The audited lists, and those after a change: a fix, or the auditor's own retraining."""

    before: Trial
    after: Trial

    @classmethod
    def of(
        cls, settings: Settings, file: ModelFile | None = None, rule: Rule | None = None
    ) -> "Sides":
        """A model's `file` is audited by its `rule`, but re-ranked as a top k."""
        if file is None or settings.fixer.fix_graph is not None:
            return cls(Trial(settings.unfixed), Trial(settings))
        rule = rule or Rule()
        before = Trial(replace(settings.unfixed, predictor=file_model(file, rule)))
        after = Trial(replace(settings, predictor=file_model(file, rule.for_lists)))
        return cls(before, before if settings.fixer.changes_nothing else after)
