"""Explore and repair unfairness in link prediction with optimal transport.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fairviz import resources as _resources

if TYPE_CHECKING:
    from fairviz.api.audit_result import Audit
    from fairviz.api.auditing import audit
    from fairviz.api.checking import check_model
    from fairviz.api.comparing import Comparison, compare
    from fairviz.api.evaluating import evaluate, sweep
    from fairviz.api.evaluation import Evaluation
    from fairviz.api.repairing import repair, save
    from fairviz.api.simulating import Simulation, simulate
    from fairviz.api.suggesting import Suggestions, suggest
    from fairviz.errors import FairvizError
    from fairviz.graph import Graph
    from fairviz.loading import load
    from fairviz.measure.intervals import Estimate
    from fairviz.run.repair import Repair

__version__ = "0.3.0"
__all__ = [
    "Audit",
    "Comparison",
    "Estimate",
    "Evaluation",
    "FairvizError",
    "Graph",
    "Repair",
    "Simulation",
    "Suggestions",
    "audit",
    "check_model",
    "compare",
    "evaluate",
    "load",
    "repair",
    "save",
    "simulate",
    "suggest",
    "sweep",
]

_resources.give_numba_a_cache()

# Loaded on first use, so that the server and its workers can start before the numerical stack.
_HOMES = {
    "Audit": "api.audit_result",
    "Comparison": "api.comparing",
    "Estimate": "measure.intervals",
    "Evaluation": "api.evaluation",
    "FairvizError": "errors",
    "Graph": "graph",
    "Repair": "run.repair",
    "Simulation": "api.simulating",
    "Suggestions": "api.suggesting",
    "audit": "api.auditing",
    "check_model": "api.checking",
    "compare": "api.comparing",
    "evaluate": "api.evaluating",
    "load": "loading",
    "repair": "api.repairing",
    "save": "api.repairing",
    "simulate": "api.simulating",
    "suggest": "api.suggesting",
    "sweep": "api.evaluating",
}

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'fairviz' has no attribute {name!r}")
        return getattr(import_module(f"fairviz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
