"""Timings beside the peers that are installed. `python -m benchmarks` reruns them."""
