"""The tab “Age of onset”."""
