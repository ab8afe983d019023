"""The tab “Likelihood”."""
