"""The humming page and its HTTP API."""
