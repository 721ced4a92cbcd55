"""Late imports: from several threads, and of libraries that may be missing."""

import sys
import threading
from importlib.util import find_spec

# scikit-learn's modules import each other, so two threads that enter it at different places can
# meet one that is half loaded. A step that imports it late, or POT, holds this lock meanwhile.
ONE_IMPORT_AT_A_TIME = threading.RLock()


def is_installed(library: str) -> bool:
    """Without importing it, which can take seconds."""
    return sys.modules.get(library) is not None or find_spec(library) is not None
