"""The humming page and its HTTP API."""

from webui.app import create_app

__all__ = ["create_app"]
