"""What a user has entered, as one value, and the ways to write it down and read it back."""
