"""What all analyses of one pair of toothed bodies share: FE figures, checks, tables and field files."""
