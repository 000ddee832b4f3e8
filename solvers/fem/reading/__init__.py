"""From flank fields and displacements to figures: peaks, edges, patches and stresses."""
