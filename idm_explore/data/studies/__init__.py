"""The numbers behind each tab: its parameters, and a pure function from settings to a result."""
