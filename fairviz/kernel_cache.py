"""Recovering from a damaged file in numba's cache of compiled kernels."""

from contextlib import suppress
from typing import Any


def recompile_damaged_kernels() -> None:
    """Make numba treat a cache file that it cannot read as absent, for UMAP's kernels too.

    A crash or a full disk can leave such a file empty or cut short. numba would raise on it in
    every later run, and never replace it.
    """
    # The class is not public. If a later numba moves it, only this recovery is lost.
    with suppress(ImportError, AttributeError):
        from numba.core.caching import Cache

        load = Cache.load_overload

        def load_or_discard(cache: Any, *arguments: Any, **keywords: Any) -> Any:
            try:
                return load(cache, *arguments, **keywords)
            except Exception:  # unpickling damaged bytes can raise nearly anything
                try:
                    cache.flush()  # writes an empty index
                except OSError:
                    cache.disable()
                return None

        Cache.load_overload = load_or_discard  # type: ignore[method-assign, assignment]
