"""Putting values in for the parameters of plants and laws."""
