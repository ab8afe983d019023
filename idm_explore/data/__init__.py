"""What ships: diseases, scenarios, populations and the papers' inputs."""
