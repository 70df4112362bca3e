"""Speed and memory targets. Each module's `figures()` measures its own; `python -m benchmarks` runs them."""
