"""Minimum linear arrangement."""
