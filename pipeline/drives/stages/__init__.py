"""The kinds of stage. Each gives the drive its own forces, checks and parts."""
