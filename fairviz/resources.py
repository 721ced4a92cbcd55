"""Where the dashboard's scripts and the sample files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLE = _PACKAGE / "_bundle"

# A wheel carries them inside the package; a checkout has them at its top level.
ROOT = _BUNDLE if _BUNDLE.is_dir() else _PACKAGE.parent
SAMPLE_DATA = ROOT / "sample_data"
