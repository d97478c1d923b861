"""Webhook routes, the read API and the review page."""
