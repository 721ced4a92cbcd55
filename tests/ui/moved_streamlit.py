"""`fairviz serve`, as if Streamlit had moved all of its modules. It still finds them itself."""

import builtins
import sys

_import = builtins.__import__


def import_public_only(name, globals=None, locals=None, fromlist=(), level=0):
    is_ours = (globals or {}).get("__name__", "").startswith("fairviz")
    if is_ours and name.partition(".")[0] == "streamlit" and (fromlist or "." in name):
        raise ModuleNotFoundError(f"No module named {name!r}")
    return _import(name, globals, locals, fromlist, level)


if __name__ == "__main__":
    builtins.__import__ = import_public_only
    from fairviz.cli.main import main

    main(["serve", *sys.argv[1:]])
