"""Make the shipped models again: `python -m tools.fit DATA`. `fitter.py` says how to add one."""
