"""A short course: each lesson's text, and the problems that its control chooses between."""
