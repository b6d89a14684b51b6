"""What acts on a plant in time: its controls, and what happens to it."""
