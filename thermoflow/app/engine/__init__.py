"""What runs in the child processes: all building and solving, and turning results into things to show."""
