"""The tab “Migration”."""
