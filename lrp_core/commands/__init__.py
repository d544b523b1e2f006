"""One module for each command of `lrp`."""
