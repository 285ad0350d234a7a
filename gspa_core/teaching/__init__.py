"""What the teaching pages show: lessons, replays, problems small enough to draw, and demos."""
