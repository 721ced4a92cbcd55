"""The generator of synthetic graphs: a preset, and every setting free to change."""

from string import ascii_uppercase
from typing import Any

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.samples import CATALOGUE, PRESETS, BlockModel
from fairviz.samples.recipe import format_recipe, is_recipe, parse_recipe
from fairviz.ui import state
from fairviz.ui.data.draft import Draft, Source

# The key of the address that holds the controls, as a recipe.
ADDRESS_KEY = "generator"
_MOST_BLOCKS = 6
_RANDOM = "mixed"
_REGROUP = ("group", "also", "bands", "merge")


def _block_row(
    work: Draft, preset: BlockModel, at: int, count: int
) -> tuple[int, str, list[float]]:
    """A block's size, its group, and its chances of a link to itself and each later block."""
    known = len(preset.sizes)
    group = preset.block_groups[at] if at < known else at
    shown: dict[str, Any] = {"label_visibility": "collapsed", "resets": _REGROUP}
    name, size_cell, group_cell, *cells = _columns(count)
    name.markdown(f"{at + 1}")
    with size_cell:
        size = work.control(
            st.number_input, f"size {at}", f"Nodes in block {at + 1}",
            preset.sizes[at] if at < known else 50, min_value=1, step=5, **shown,
        )  # fmt: skip
    with group_cell:
        letter = work.control(
            st.selectbox, f"letter {at}", f"Group of block {at + 1}",
            _RANDOM if group is None else ascii_uppercase[group],
            options=[*ascii_uppercase[:_MOST_BLOCKS], _RANDOM], **shown,
        )  # fmt: skip
    chances = []
    for other in range(at, count):
        usual = preset.probabilities[at][other] if other < known else 0.1 if other == at else 0.005
        with cells[other]:
            chance = work.control(
                st.number_input, f"chance {at} {other}",
                f"Chance of a link between blocks {at + 1} and {other + 1}", usual,
                min_value=0.0, max_value=1.0, step=0.005, format="%g", **shown,
            )  # fmt: skip
        chances.append(chance)
    return size, letter, chances


def _columns(count: int) -> list[Any]:
    return list(st.columns([0.5, 1, 1.25, *[1] * count], gap="xsmall", vertical_alignment="center"))


def _start(work: Draft) -> BlockModel:
    """What the controls show at first: the address's recipe, or that of the graph in use."""
    if "start" not in work.choices:
        work.choices["start"] = PRESETS["G1"]
        recipe = st.query_params.get(ADDRESS_KEY) or state.visit().recipe or ""
        try:
            model = parse_recipe(recipe) if is_recipe(recipe) else PRESETS["G1"]
            if max(len(model.sizes) - 1, *(at or 0 for at in model.block_groups)) < _MOST_BLOCKS:
                work.choices["start"] = model
        except FairvizError as error:
            state.visit().notices.append(error._note)
    start: BlockModel = work.choices["start"]
    return start


def _preset_of(model: BlockModel) -> str | None:
    name = format_recipe(model).partition(":")[0]
    return name if name in PRESETS else None


def show(work: Draft) -> Source:
    preset = PRESETS[work.choices["preset"]] if "preset" in work.choices else _start(work)
    work.control(
        st.segmented_control, "preset", "Start from one of the paper's graphs", _preset_of(preset),
        options=list(PRESETS), required=True, resets=("",),
    )  # fmt: skip
    about = st.empty()
    first, second, third = st.columns(3)
    with first:
        count = work.control(
            st.number_input, "blocks", "Blocks", len(preset.sizes), min_value=1,
            max_value=_MOST_BLOCKS, resets=_REGROUP,
            help="Communities. Each pair of nodes is linked with the chance set for their blocks.",
        )  # fmt: skip
    with second:
        noise = work.control(
            st.number_input, "noise", "Label noise", preset.noise, min_value=0.0, max_value=1.0,
            step=0.05, help="The share of nodes that shuffle their groups among themselves.",
        )  # fmt: skip
    with third:
        seed = work.control(st.number_input, "seed", "Seed", preset.seed, min_value=0)

    with st.container(gap="xsmall"):
        headings = ["Block", "Nodes", "Group", *(f"Link to {at + 1}" for at in range(count))]
        for cell, heading in zip(_columns(count), headings, strict=True):
            cell.caption(heading)
        sizes, letters, upper = zip(
            *(_block_row(work, preset, at, count) for at in range(count)), strict=True
        )
    st.caption("“Link to” is the chance, from 0 to 1, that two nodes of these blocks are linked.")
    model = BlockModel(
        sizes=sizes,
        probabilities=tuple(
            tuple(upper[min(row, column)][abs(row - column)] for column in range(count))
            for row in range(count)
        ),
        block_groups=tuple(None if x == _RANDOM else ascii_uppercase.index(x) for x in letters),
        noise=noise,
        seed=seed,
    )
    recipe = st.query_params[ADDRESS_KEY] = format_recipe(model)
    if (name := _preset_of(model)) and model.noise == PRESETS[name].noise:
        about.caption(f"**{CATALOGUE[name].title}.** {CATALOGUE[name].description}")
    else:
        about.caption("**Your own settings.** The page's address holds them, so you can share it.")
    return work.remember("source", model, lambda: Source.of_graph(model.generate(recipe), recipe))
