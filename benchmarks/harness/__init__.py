"""What the benchmarks are built from: instances, peers, timing and reports."""
