"""The settings of a scenario: how they are declared, where they start, and the `Model` that they make."""
