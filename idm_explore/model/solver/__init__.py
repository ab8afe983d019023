"""The solver. Start at `error_control`, which calls `march` on a `grid`."""
