"""Make the learned parts again, one module to a part: `python -m tools.fit.NAME`."""
