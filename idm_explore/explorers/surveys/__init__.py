"""The tab “Surveys”."""
