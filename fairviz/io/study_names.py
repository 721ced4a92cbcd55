"""How a study file is told from other files, and named in a command."""

from fairviz.notes import Option

SUFFIX = ".fairviz"
# A command that spells out its settings needs this, or the saved ones would fill its gaps.
GRAPH_ONLY = Option("graph_only").flag


def is_study_name(name: str) -> bool:
    return name.lower().endswith(SUFFIX)


def graph_words(words: tuple[str, ...]) -> tuple[str, ...]:
    """GRAPH and its reading options, made to give the graph and nothing else."""
    return (*words, GRAPH_ONLY) if is_study_name(words[0]) else words
