"""Reading options as the words of a command line."""

from fairviz.io.options import DECIMALS, SEPARATORS, ReadOptions

_FLAGS = {"source_column": "--source", "target_column": "--target"}
_NAMES = {"separator": SEPARATORS, "decimal": DECIMALS}


def _escaped(name: str) -> str:
    return name.replace("\\", "\\\\").replace("=", "\\=")


def command_words(
    graph: str, nodes: str | None, options: ReadOptions, items: str | None = None
) -> tuple[str, ...]:
    """The GRAPH argument and the options that read it the same way again."""
    words = [f"./{graph}" if graph.startswith("-") and graph != "-" else graph]
    words += ["--nodes", nodes] if nodes else []
    words += ["--items", items] if items else []
    defaults = ReadOptions()
    for name, value in vars(options).items():
        flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
        if value == getattr(defaults, name):
            continue
        if name == "bands":
            for column, bands in value.items():
                if isinstance(bands, int):
                    words += ["--bands", f"{_escaped(column)}={bands}"]
                else:
                    cuts = ",".join(f"{cut:.15g}" for cut in bands)
                    words += ["--cuts", f"{_escaped(column)}={cuts}"]
        elif name == "merge":
            for old, new in value.items():
                words += [flag, f"{_escaped(old)}={new}"]
        elif isinstance(value, tuple):
            words += [word for item in value or ("",) for word in (flag, item)]
        elif isinstance(value, bool):
            words.append(
                flag if value else "--no-weights" if name == "weight" else f"--no-{flag[2:]}"
            )
        else:
            spelled = {mark: word for word, mark in _NAMES.get(name, {}).items()}
            words += [flag, spelled.get(value, str(value))]
    return tuple(words)
