"""The tab “Register”."""
