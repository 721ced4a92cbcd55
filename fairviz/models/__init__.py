"""Built-in and supplied models behind one interface, their candidates and their lists."""

from fairviz.kernel_cache import recompile_damaged_kernels

# Here, since all work that runs a kernel imports this package, and reading a file needs no numba.
recompile_damaged_kernels()
