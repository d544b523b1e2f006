"""Long work, off the pages' threads."""
