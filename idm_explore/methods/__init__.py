"""What is done with a model, in numpy and scipy."""
