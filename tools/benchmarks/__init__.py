"""The parts of tools/benchmark.py. The two peers run in an environment of their own."""
