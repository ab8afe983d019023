"""The mathematics. It needs numpy and scipy, and nothing else in the package."""
