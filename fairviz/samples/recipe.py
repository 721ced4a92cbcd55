"""Names for block models that need no quoting in a shell or a page address.

A recipe is a preset or the word `blocks`, then settings: `G1:seed=3`, or
`blocks:sizes=60,40,20:p=0.2,0.01:groups=A,B,random:noise=0.1`.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fairviz.errors import FairvizError
from fairviz.samples.blocks import GROUP_NAMES, MAX_BLOCKS, BlockModel
from fairviz.samples.presets import PRESETS

_FREE = "blocks"
_RANDOM = "random"
_EXAMPLES = {"sizes": "60,40", "p": "0.2,0.01", "groups": "A,random", "noise": "0.1", "seed": "3"}
_SHOWN_CHARACTERS = 80


def is_recipe(name: str) -> bool:
    """Whether `name` starts as a recipe does. Its settings may still be wrong."""
    head, colon, _ = name.strip().partition(":")
    return head.upper() in PRESETS or (head.lower() == _FREE and bool(colon))


def parse_recipe(recipe: str) -> BlockModel:
    """The model that a recipe names; the inverse of `format_recipe`."""
    head, *parts = recipe.strip().lower().split(":")
    try:
        settings = _read_settings(parts)
        preset = PRESETS.get(head.upper())
        if preset is None and not (head == _FREE and {"sizes", "p"} <= settings.keys()):
            raise FairvizError(
                "Start with G1 to G5, or give sizes and p, as in blocks:sizes=60,40:p=0.2,0.01."
            )
        if "p" in settings:
            sizes = settings.get("sizes", preset.sizes if preset else ())
            settings["probabilities"] = _table(settings.pop("p"), len(sizes))
        if "groups" in settings:
            settings["block_groups"] = settings.pop("groups")
        return replace(preset, **settings) if preset else BlockModel(**settings)
    except FairvizError as error:
        raise FairvizError(f"Cannot generate {_shown(recipe)}. " + error._note) from None


def format_recipe(model: BlockModel) -> str:
    """A short recipe for `model`, by way of a preset if only noise and seed differ from one."""
    for name, preset in PRESETS.items():
        if replace(preset, noise=model.noise, seed=model.seed) == model:
            parts, usual_noise = [name], preset.noise
            break
    else:
        parts, usual_noise = [_FREE, f"sizes={_joined(model.sizes)}", f"p={_chances(model)}"], 0.0
        if model.block_groups != tuple(range(len(model.sizes))):
            names = (_RANDOM if at is None else GROUP_NAMES[at] for at in model.block_groups)
            parts.append(f"groups={_joined(names)}")
    if model.noise != usual_noise:
        parts.append(f"noise={_joined([model.noise])}")
    if model.seed:
        parts.append(f"seed={model.seed}")
    return ":".join(parts)


def _read_settings(parts: list[str]) -> dict[str, Any]:
    settings = {}
    for part in parts:
        key, _, text = part.partition("=")
        if key not in _EXAMPLES:
            raise FairvizError(f"{_shown(key)} is not a setting. Use {', '.join(_EXAMPLES)}.")
        if key in settings:
            raise FairvizError(f"{key} is set twice. Keep one.")
        try:
            settings[key] = _read_value(key, text)
        except ValueError:
            raise FairvizError(
                f"{_shown(text)} is not a value for {key}. Write it as in {key}={_EXAMPLES[key]}."
            ) from None
    return settings


def _read_value(key: str, text: str) -> object:
    items = text.split(",")
    match key:
        case "sizes":
            return tuple(map(int, items))
        case "p":
            return tuple(map(float, items))
        case "groups":
            return tuple(None if i == _RANDOM else GROUP_NAMES.index(i.upper()) for i in items)
        case "noise":
            return float(text)
    return int(text)


def _table(chances: tuple[float, ...], count: int) -> list[list[float]]:
    """Two values are (inside a block, between blocks); no upper triangle has just two."""
    if count > MAX_BLOCKS:
        raise FairvizError(f"The generator stops at {MAX_BLOCKS} blocks. Use fewer.")
    if len(chances) == 2:
        return np.where(np.eye(count, dtype=bool), *chances).tolist()
    rows, columns = np.triu_indices(count)
    if len(chances) != len(rows):
        raise FairvizError(
            f"p needs 2 values (inside and between blocks) or the {len(rows)} of the table's "
            f"upper triangle, row by row, not {len(chances)}."
        )
    table = np.empty((count, count))
    table[rows, columns] = table[columns, rows] = chances
    return table.tolist()


def _chances(model: BlockModel) -> str:
    table = np.array(model.probabilities)
    inside, between = set(table.diagonal()), set(table[np.triu_indices(len(table), k=1)])
    if len(inside) == len(between) == 1:
        return _joined([*inside, *between])
    return _joined(table[np.triu_indices(len(table))])


def _joined(values: Iterable[object]) -> str:
    return ",".join(str(value).removesuffix(".0") for value in values)


def _shown(text: str) -> str:
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…")
