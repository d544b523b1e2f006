"""The charts of the classroom pages."""
