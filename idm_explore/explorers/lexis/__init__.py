"""The tab “Age and time”."""
