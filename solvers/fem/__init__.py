"""Two elastic bodies in contact: `elastic` gives their compliance, `contact` solves it, and `reading` gives figures."""
