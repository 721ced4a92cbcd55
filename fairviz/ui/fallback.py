"""Settings that were chosen for one graph, made usable on another kind."""

from dataclasses import replace

from fairviz.graph import Graph
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.prediction.registry import PREDICTORS


def usable_settings(graph: Graph, settings: Settings, notices: list[str]) -> Settings:
    """With the default in place of whatever has no meaning for the graph, and a notice of each."""
    for name, methods in (("predictor", PREDICTORS), ("fix", FIXES)):
        chosen, usual = methods[getattr(settings, name)], getattr(Settings, name)
        if chosen.refusal(graph):
            settings = replace(settings, **{name: usual})
            now = f"the {name} is now “{methods[usual].title}”."
            notices.append(
                f"{missing} Meanwhile, {now}"
                if (missing := getattr(chosen, "missing", None))
                else f"“{chosen.title}” cannot be used on this {graph.kind} graph, so {now}"
            )
    if settings.two_sided and not graph.kind.is_symmetric:
        settings = replace(settings, two_sided=False)
        notices.append("Only an undirected graph can be repaired at both ends, so that is now off.")
    return settings
