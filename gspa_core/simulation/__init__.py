"""Random problems with a known answer, and how close a solver comes to it."""
