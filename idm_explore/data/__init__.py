"""Tables, the papers' inputs, populations and scenarios, and what the explorers compute from them."""
