"""The five synthetic graphs in the appendix of Laclau, Redko, Choudhary and Largeron (2021)."""

from fairviz.samples.blocks import BlockModel

_TWO_BLOCKS = ((0.10, 0.005), (0.005, 0.10))
_THREE_BLOCKS = ((0.20, 0.002, 0.003), (0.002, 0.15, 0.003), (0.003, 0.003, 0.10))

# The paper says only that the group is "almost equal" to the block; this is our reading.
_NOISE = 0.1

PRESETS: dict[str, BlockModel] = {
    "G1": BlockModel(sizes=(75, 75), probabilities=_TWO_BLOCKS, noise=_NOISE),
    "G2": BlockModel(sizes=(75, 75), probabilities=_TWO_BLOCKS, block_groups=(None, None)),
    "G3": BlockModel(sizes=(125, 25), probabilities=((0.15, 0.005), (0.005, 0.35)), noise=_NOISE),
    "G4": BlockModel(
        sizes=(50, 50, 50), probabilities=_THREE_BLOCKS, block_groups=(0, 1, None), noise=_NOISE
    ),
    "G5": BlockModel(sizes=(50, 50, 50), probabilities=_THREE_BLOCKS, noise=_NOISE),
}
