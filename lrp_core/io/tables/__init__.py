"""The one reader of users' tables: file → grid → table → roles → rows → scenario."""
