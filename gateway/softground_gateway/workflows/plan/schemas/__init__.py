"""Request and answer of `/v1/reclamation-plans`."""
