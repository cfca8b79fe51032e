"""From other programs' networks to a `Grid`. Neither PyPSA nor pandapower is imported before it is needed."""
