"""Sending templates out to units, and rolling up what comes back."""
