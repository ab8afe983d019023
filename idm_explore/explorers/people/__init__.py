"""A thousand people, who age, fall ill and die."""
