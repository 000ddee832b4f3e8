"""From a body to its compliance: cells, factorisation and sectors."""
