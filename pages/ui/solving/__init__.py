"""What the pages that run solvers share: links, controls, runs, scoreboards and certificates."""
