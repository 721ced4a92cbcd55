"""Settings, the cached stages of the one computation, and the jobs that run them."""
