"""The tab “Your data”."""
