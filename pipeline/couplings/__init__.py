"""Gear couplings: formulas, FE of one tooth pair or the whole ring, tables, plots, parts and sizing."""
