"""Cylindrical gear pairs: formulas, FE of one position or a mesh cycle, tables, plots and parts."""
