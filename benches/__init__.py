"""Benchmarks. Each module here is a topic, and lists what it measures in `TABLES`."""
