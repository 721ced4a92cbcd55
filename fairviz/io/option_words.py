"""Reading options as the words of a command line."""

from fairviz.io.options import ReadOptions, spelled
from fairviz.notes import Option


def _escaped(name: str) -> str:
    return name.replace("\\", "\\\\").replace("=", "\\=")


def command_words(
    graph: str,
    nodes: str | None,
    options: ReadOptions,
    items: str | None = None,
    test: str | None = None,
) -> tuple[str, ...]:
    """The GRAPH argument and the options that read it the same way again."""
    files = {"nodes": nodes, "items": items, "test": test}
    given = [Option(name, file) for name, file in files.items() if file]
    defaults = ReadOptions()
    for name, value in vars(options).items():
        if value == getattr(defaults, name):
            continue
        if name == "bands":
            for column, bands in value.items():
                if isinstance(bands, int):
                    given.append(Option("bands", f"{_escaped(column)}={bands}"))
                else:
                    cuts = ",".join(f"{cut:.15g}" for cut in bands)
                    given.append(Option("cuts", f"{_escaped(column)}={cuts}"))
        elif name == "merge":
            given += [Option(name, f"{_escaped(old)}={new}") for old, new in value.items()]
        elif isinstance(value, tuple):
            given += [Option(name, item) for item in value or ("",)]
        else:
            given.append(Option(name, spelled(name, value)))
    path = f"./{graph}" if graph.startswith("-") and graph != "-" else graph
    return (path, *(word for option in given for word in option.words))
