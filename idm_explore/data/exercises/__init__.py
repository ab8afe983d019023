"""Keeps a path of release 0.1 working."""
