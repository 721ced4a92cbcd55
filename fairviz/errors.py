"""The errors that fairviz raises on purpose."""


class FairvizError(ValueError):
    """Input or settings that cannot be used. The message names the cause and the remedy."""

    @property
    def _note(self) -> str:
        """The message as it was raised, so that a `Note` keeps its parts."""
        return self.args[0] if self.args and isinstance(self.args[0], str) else str(self)
