"""`make bench`: edam beside its peers, and at ten and a hundred times the size."""
