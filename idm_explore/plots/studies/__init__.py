"""The panels of each tab, which turn its result into marks."""
