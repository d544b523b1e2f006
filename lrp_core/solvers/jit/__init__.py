"""Compiling the kernels, keeping them between runs, and warming up."""
