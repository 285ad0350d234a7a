"""The widgets, state and caches that pages share."""
