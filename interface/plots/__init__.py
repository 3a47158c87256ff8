"""Plots of computed results."""
