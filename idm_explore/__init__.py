"""The illness-death model of chronic disease."""
