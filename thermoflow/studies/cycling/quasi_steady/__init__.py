"""A plant whose refrigerant circuit is in its steady state at every moment."""
