"""Redline's model, written a second time on other solvers: the tests' oracle and the benchmarks' peer.

It shares no code with the product, reads the same input files by itself, and always holds the whole network.
"""
