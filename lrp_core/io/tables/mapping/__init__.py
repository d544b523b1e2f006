"""The mapping step: how the tables were read, the user's changes to that, and its file."""
