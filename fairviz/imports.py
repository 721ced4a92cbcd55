"""Late imports: from several threads, and of libraries that may be missing."""

import os
import sys
import threading
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

# scikit-learn's modules import each other, so two threads that enter it at different places can
# meet one that is half loaded. A step that imports it late, or POT, holds this lock meanwhile.
ONE_IMPORT_AT_A_TIME = threading.RLock()

# POT imports each of these that is installed, unless its variable is set. That takes seconds, and
# a broken install of one stops POT too. fairviz gives POT only NumPy's and SciPy's arrays.
_POT_BACKENDS = {
    "torch": "POT_BACKEND_DISABLE_PYTORCH",
    "jax": "POT_BACKEND_DISABLE_JAX",
    "cupy": "POT_BACKEND_DISABLE_CUPY",
    "tensorflow": "POT_BACKEND_DISABLE_TENSORFLOW",
}


def is_installed(library: str) -> bool:
    """Without importing it, which can take seconds."""
    return sys.modules.get(library) is not None or find_spec(library) is not None


def import_pot(without: tuple[str, ...] = ()) -> ModuleType:
    """POT, with no backend but those that the caller's program has already imported.

    The libraries named in `without` are hidden from it too, which is safe only in our own process.
    """
    with ONE_IMPORT_AT_A_TIME:
        if "ot" in sys.modules:
            return import_module("ot")
        variables = [
            variable
            for library, variable in _POT_BACKENDS.items()
            if library not in sys.modules and variable not in os.environ
        ]
        # GeomLoss has no variable, and would import torch.
        hidden = [library for library in ("geomloss", *without) if library not in sys.modules]
        os.environ.update(dict.fromkeys(variables, "1"))
        sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
        try:
            return import_module("ot")
        finally:
            for variable in variables:
                del os.environ[variable]
            for library in hidden:
                del sys.modules[library]
