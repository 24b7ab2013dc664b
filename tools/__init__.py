"""The command line, the benchmarks and the demo tunes."""
