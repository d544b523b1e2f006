"""Studies made of one or many solves."""
