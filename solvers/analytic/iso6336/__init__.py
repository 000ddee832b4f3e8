"""ISO 6336 method B: contact stress (part 2) and root stress (part 3), in the 2006 and 2019 editions."""
