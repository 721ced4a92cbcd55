"""The immutable graph with its groups, and what can be read off it."""

from fairviz.graph.kinds import Kind
from fairviz.graph.model import Graph, canonical_key

__all__ = ["Graph", "Kind", "canonical_key"]
