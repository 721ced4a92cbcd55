"""The controls that form the groups: attribute, intersection, bands and merges."""

import re
from dataclasses import replace

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.graph.model import group_key
from fairviz.io.cleaning.bands import Bands, parse_cuts
from fairviz.io.cleaning.group_guess import clear_group, guess_group, value_counts
from fairviz.io.cleaning.grouping import OTHER, Grouping, assign_groups
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.question import Question
from fairviz.notes import Remedy
from fairviz.ui.data.draft import Draft, Source
from fairviz.ui.labels import LABELS
from fairviz.ui.text import plain
from fairviz.wording import counted, quoted

# A numeric attribute with more values than this starts out cut into bands.
_MANY_VALUES = 12
_MOST_TO_MERGE = 1000
_MOST_TO_NAME = 6


def _is_numeric(source: Source, column: str) -> bool:
    values = [value for value in source.raw.attributes[column][:500] if value]
    return sum(map(is_number, values)) > 0.8 * len(values)


def _starts_in_bands(source: Source, column: str, count: int) -> bool:
    is_own = column == source.raw.default_group
    return count > _MANY_VALUES and not is_own and _is_numeric(source, column)


def question(source: Source) -> Question:
    """Which attribute holds the groups. Its answers are the likely ones that need no bands."""
    try:
        guess_group(source.raw, [])
    except Question as asked:
        counts = value_counts(source.raw.attributes)
        names = ((one, one.options["group"]) for one in asked.answers)
        plain_ones = [
            one for one, name in names if not _starts_in_bands(source, name, counts[name])
        ]
        return Question(asked.problem, plain_ones)
    return Question("")


def _bands(work: Draft, column: str, count: int, is_suggested: bool) -> Bands | None:
    label = f"Cut **{plain(column)}** into bands"
    if not work.control(st.toggle, f"bands on {column}", label, is_suggested, resets=("merge",)):
        return None
    first, second = st.columns(2)
    with second:
        cuts = work.control(
            st.text_input, f"bands at {column}", LABELS["cuts"], "", placeholder="30, 45, 60",
            resets=("merge",), help="A band includes the value at which it starts.",
        )  # fmt: skip
    with first:
        number: int = work.control(
            st.number_input, f"bands of {column}", LABELS["bands"], min(3, count), min_value=2,
            max_value=50, disabled=bool(cuts.strip()), resets=("merge",),
            help="As near to equal in size as ties allow.",
        )  # fmt: skip
    try:
        return parse_cuts(cuts, asks=True) or number
    except ValueError:
        raise FairvizError(
            f"{quoted(cuts)} is no clear list of numbers. "
            + Remedy("Set {cuts} to one like 30, 45.5, 60.")
        ) from None


def merge_into(work: Draft, groups: list[str], name: str) -> None:
    """Put these groups, which may be merged ones themselves, into one."""
    before = work.choices.get("merged", {})
    merged = {old: name if new in groups else new for old, new in before.items()}
    merged |= {group: name for group in groups if group not in before.values()}
    work.choose("merged", merged, resets=("merge these", "merge name"))


def _offer_names(work: Draft, names: list[str], column: str) -> None:
    """Codes such as 0 and 1 would stand in every chart and report."""
    if not 2 <= len(names) <= _MOST_TO_NAME or not all(
        re.fullmatch(r"-?\d{1,2}(\.0)?", n) for n in names
    ):
        return

    def rename(code: str, key: str) -> None:
        merged = {**work.choices.get("merged", {}), code: st.session_state[key].strip()}
        work.choose("merged", {old: new for old, new in merged.items() if new})

    st.caption(
        f"The groups of **{plain(column)}** are codes. Name them for the charts and reports."
    )
    for place, code in zip(st.columns(min(len(names), 3)) * 2, names, strict=False):
        key = f"data-{work.key}-name of {code}"
        st.session_state[key] = work.choices.get("merged", {}).get(code, "")
        place.text_input(f"Name for {plain(code)}", key=key, on_change=rename, args=(code, key))


def _group_names(work: Draft, source: Source, grouping: Grouping) -> list[str]:
    def group_names() -> list[str]:
        return sorted(set(assign_groups(source.raw, grouping, [])[1]) - {""}, key=group_key)

    try:
        return work.remember("group names", (source, grouping), group_names)
    except FairvizError:
        return []  # The overview says why.


def _merges(work: Draft, names: list[str], grouping: Grouping) -> Grouping:
    merged = {old: new for old, new in work.choices.get("merged", {}).items() if old in names}
    first, second = st.columns([3, 2])
    with first:
        free = [name for name in names[:_MOST_TO_MERGE] if name not in merged]
        chosen = work.control(st.multiselect, "merge these", LABELS["merge"], [], options=free)
    with second:
        name = work.control(st.text_input, "merge name", "New name", "", placeholder=OTHER)
    with st.container(horizontal=True):
        st.button(
            "Rename" if len(chosen) == 1 else "Merge",
            key=f"data-{work.key}-merge",
            disabled=not chosen,
            on_click=lambda: merge_into(
                work, chosen, work.choices.get("merge name", name).strip() or OTHER
            ),
        )
        if merged:
            st.button(
                "Undo all", key=f"data-{work.key}-undo", on_click=work.choose, args=("merged", {})
            )
    below = work.control(
        st.number_input, "merge below", LABELS["merge_below"], 0, min_value=0,
        help=f"Groups with fewer nodes than this become one group, “{OTHER}”.",
    )  # fmt: skip
    return replace(grouping, merge=merged, merge_below=below)


def show(work: Draft, source: Source) -> Grouping | None:
    """The grouping that the controls show; None while no attribute is chosen."""
    raw = source.raw
    counts = work.remember("counts", source, lambda: value_counts(raw.attributes))
    if not counts:
        return Grouping()
    guess = work.remember("guess", source, lambda: clear_group(raw))
    titles = {name: f"{name} ({counted(counts[name], 'value')})" for name in counts}
    names = sorted(titles, key=lambda name: (counts[name] < 2, counts[name]))
    first, second = st.columns(2)
    with first:
        group = work.control(
            st.selectbox, "group", LABELS["group"], guess, options=names, format_func=titles.get,
            placeholder="Choose an attribute", resets=("merge", "also"),
            help="The sensitive attribute, such as gender, that predicted links should not follow.",
        )  # fmt: skip
    with second:
        also = work.control(
            st.multiselect, "also", "Intersect with", [], options=[n for n in names if n != group],
            placeholder="Nothing", disabled=group is None or len(names) < 2, resets=("merge",),
            help="Each combination of values becomes a group, such as women under 30.",
        )  # fmt: skip
    if group is None:
        return None

    columns, bands = (group, *also), {}
    for column in columns:
        if counts[column] > 2 and _is_numeric(source, column):
            is_suggested = _starts_in_bands(source, column, counts[column])
            if (cut := _bands(work, column, counts[column], is_suggested)) is not None:
                bands[column] = cut
    naming = st.container()
    with st.expander("Rename or merge groups, and nodes with no group"):
        merges = st.container()
        missing = work.control(
            st.text_input, "missing", LABELS["missing"], "", placeholder="NA, N/A, null, NaN, ?, -",
            help="Parted by commas. An empty cell always means no group.",
        )  # fmt: skip
        keep_unknown = work.control(
            st.toggle, "keep unknown", LABELS["keep_unknown"], False,
            help="They form the group “unknown”. Otherwise they are left out with their links.",
        )  # fmt: skip
    grouping = Grouping(
        group=columns,
        bands=bands,
        keep_unknown=keep_unknown,
        missing=tuple(mark.strip() for mark in missing.split(",")) if missing.strip() else None,
        decimal=source.options.decimal,
    )
    names = _group_names(work, source, grouping)
    with naming:
        _offer_names(work, names, group)
    with merges:
        return _merges(work, names, grouping)
