"""The measurements and tables of bench/dispatch.py."""
