"""Seeded problems with known solutions, for accuracy.py."""
