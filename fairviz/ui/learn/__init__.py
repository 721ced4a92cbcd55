"""The Learn page: a lesson in six steps."""
