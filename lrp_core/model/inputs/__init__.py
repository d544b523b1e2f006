"""What a scenario is made of: the declared inputs, the tables and their validation."""
