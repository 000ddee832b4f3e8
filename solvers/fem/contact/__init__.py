"""From compliances and a load case to the field of pressure on each flank."""
