"""The parts of the classroom pages."""
