"""What a visitor is working on, and how it is kept. Nothing here draws."""
