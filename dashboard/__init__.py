"""The web application: pages, callbacks, cache and routes."""
