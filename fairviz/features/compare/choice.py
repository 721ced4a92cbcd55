"""What a page has chosen to compare, as methods and as the command that measures the same."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fairviz.features.compare.methods import METHODS, Method, pairs
from fairviz.notes import Option
from fairviz.run.settings import Settings


@dataclass(frozen=True)
class Choice:
    """Pairs that have a name, or else each of `predictors` under each of `fixes`.

    `given` names the settings that the user has set, which override a fix's own defaults.
    """

    named: Sequence[str] = ()
    predictors: Sequence[str] = ()
    fixes: Sequence[str] = ()
    given: Sequence[str] = ()

    @property
    def methods(self) -> list[Method]:
        if self.named:
            return [METHODS[name] for name in self.named]
        return pairs(self.predictors, self.fixes, self.given) if self.predictors else []

    def command(self, graph_words: Sequence[str], settings: Settings) -> str:
        """The command refuses a fix that cannot honour the limits, so those get a line apart."""
        refusing = {one.fixer.name for one in self.methods if one.fixer.refused_limits(settings)}
        if not (refusing := refusing - {"none"}):
            return self._line(graph_words, settings)
        able = [name for name in self.fixes if name not in (*refusing, "none")]
        rest = replace(self, fixes=[name for name in self.fixes if name not in able])
        lines = [replace(self, fixes=able)._line(graph_words, settings)] if able else []
        return "\n".join([*lines, rest._line(graph_words, settings.under(Settings.fix))])

    def _line(self, graph_words: Sequence[str], settings: Settings) -> str:
        chosen = {"predictor": self.predictors, "fix": self.fixes or ["none"]}
        options = [
            Option(name, ",".join(names))
            for name, names in ({"methods": self.named} if self.named else chosen).items()
        ]
        words = replace(settings, predictor=Settings.predictor, fix=Settings.fix).command_words()
        # Even at the command's default these must be spelled out, or a fix would take its own.
        overridden = {name for one in self.methods for name in one.fixer.defaults} & {*self.given}
        for name in sorted(overridden):
            if (option := Option(name, getattr(settings, name))).flag not in words:
                options.append(option)
        first = [word for option in options for word in option.words]
        return shlex.join(["fairviz", "compare", *graph_words, *first, *words])
