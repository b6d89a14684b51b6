"""A plant whose refrigerant circuit stores mass and energy."""
