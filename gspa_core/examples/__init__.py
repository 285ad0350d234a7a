"""Seeded problems whose true x is known, and how an answer is scored against it."""
