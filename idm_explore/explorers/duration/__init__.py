"""The tab “Duration”."""
