"""The file format of work in progress, and the migration of its earlier formats."""
