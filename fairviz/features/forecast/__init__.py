"""What rounds of accepted suggestions would do to a network, with and without a fix."""
