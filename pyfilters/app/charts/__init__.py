"""Plots, described from the state."""
