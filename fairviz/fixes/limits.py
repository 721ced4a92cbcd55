"""What the lists must keep to beyond even groups. They all go to the one solver of `overall`."""

from dataclasses import dataclass, fields

from fairviz.setting import SettingGroup, setting

_MOST_LISTS = 10**9


@dataclass(frozen=True, kw_only=True)
class Limits(SettingGroup):
    protect: tuple[str, ...] = setting(
        (),
        "Also even by",
        "A further column whose values are made even too, each column on its own and not crossed. "
        "The verdict covers it.",
        kind=str,
        is_repeatable=True,
    )
    cap: int | str | None = setting(
        None,
        "Most lists for one",
        "Nobody stands in more lists than this. Give a number, or a column that holds each one's.",
        kind=int,
        within=(0, _MOST_LISTS),
        takes_column=True,
    )
    least: int | str | None = setting(
        None,
        "Fewest lists for one",
        "Every candidate stands in at least so many lists. Give a number, or a column.",
        kind=int,
        within=(0, _MOST_LISTS),
        takes_column=True,
    )
    spread: bool = setting(
        False,
        "Spread the fix over all",
        "Makes the lists of each activity band even, so that the least linked do not bear the fix.",
    )
    worth: str = setting(
        "recall",
        "What to keep most of",
        "What the lists maximise within their limits: the real links that they are likely to find, "
        "or the sum of the model's own scores.",
        choices={"recall": "Likely links", "score": "The model's scores"},
    )
    evenness: float = setting(
        1.0,
        "How even",
        "0 keeps the model's own mix of groups and 1 makes it even. Caps hold at any value.",
        within=(0, 1),
    )

    @property
    def limits(self) -> "Limits":
        return self.only(Limits)

    @property
    def limits_set(self) -> list[str]:
        """The names of those that differ from their defaults."""
        return [one.name for one in fields(Limits) if getattr(self, one.name) != one.default]
