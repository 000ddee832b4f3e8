"""Involute splines: formulas, FE, result, tables, plots and parts."""
