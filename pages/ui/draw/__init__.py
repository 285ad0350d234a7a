"""Draw and recover."""
