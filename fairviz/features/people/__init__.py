"""What a repair does to single nodes. Results hold ids or positions, and never labels."""

from fairviz.features.people.affected import most_affected

__all__ = ["most_affected"]
