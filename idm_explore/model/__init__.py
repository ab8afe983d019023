"""The illness-death model: its rates, its equation and its solver."""
