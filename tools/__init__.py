"""The command line, the benchmarks and the demo tunes."""

import indexer  # noqa: F401  # It turns off ONNX Runtime's telemetry, before a tool loads that.
