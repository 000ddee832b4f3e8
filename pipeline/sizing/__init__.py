"""From a duty to the smallest designs that pass."""
