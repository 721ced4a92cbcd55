"""Settings that were chosen for one graph, made usable on another kind."""

from dataclasses import replace

from fairviz.fixes.fix import Fix
from fairviz.graph import Graph
from fairviz.models.model import Model
from fairviz.run.settings import Settings


def usable_settings(graph: Graph, settings: Settings, notices: list[str]) -> Settings:
    """With the default in place of whatever has no meaning for the graph, and a notice of each."""
    default = Settings()
    methods: list[tuple[str, Model | Fix, str]] = [
        ("predictor", settings.model, default.model.title),
        ("fix", settings.fixer, default.fixer.title),
    ]
    for name, chosen, usual in methods:
        if chosen.refusal(graph):
            settings = replace(settings, **{name: getattr(default, name)})
            now = f"the {name} is now “{usual}”."
            notices.append(
                f"{missing} Meanwhile, {now}"
                if (missing := getattr(chosen, "missing", None))
                else f"“{chosen.title}” cannot be used on this {graph.kind} graph, so {now}"
            )
    if settings.two_sided and not graph.kind.is_symmetric:
        settings = replace(settings, two_sided=False)
        notices.append("Only an undirected graph can be repaired at both ends, so that is now off.")
    return settings
