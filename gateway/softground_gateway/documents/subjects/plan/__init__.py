"""Reclamation plans."""
