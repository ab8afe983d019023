"""Tables by age: their form, reading them from files, and analysing them."""
