"""Graphs that need no file from the user: generated, bundled, or downloaded once."""

from fairviz.samples.blocks import BlockModel
from fairviz.samples.bundled import EXAMPLE_FILES, ExampleFiles
from fairviz.samples.catalogue import CATALOGUE, Sample, is_sample, load_sample
from fairviz.samples.presets import PRESETS

__all__ = [
    "CATALOGUE",
    "EXAMPLE_FILES",
    "PRESETS",
    "BlockModel",
    "ExampleFiles",
    "Sample",
    "is_sample",
    "load_sample",
]
