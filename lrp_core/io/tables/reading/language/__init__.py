"""The words, dates and headers that people write."""
