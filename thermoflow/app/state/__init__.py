"""What a tab remembers, as plain classes."""
