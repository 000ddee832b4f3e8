"""Gear couplings: formulas, FE of one tooth pair or the whole ring, tables, plots and parts."""
