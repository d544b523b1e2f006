"""What a visitor is working on, and how it is stored. Nothing here draws."""
