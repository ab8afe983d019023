"""Simulated lives, and what can be learned by counting them."""
