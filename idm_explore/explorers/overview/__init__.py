"""The tab “Overview”."""
