"""Everything that is read from or stored in a file."""
