"""An explorer that takes the user's own tables, in numbered steps. No link or file holds them."""
