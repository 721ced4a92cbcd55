"""The errors that fairviz raises on purpose."""


class FairvizError(ValueError):
    """Input or settings that cannot be used. The message names the cause and the remedy."""
