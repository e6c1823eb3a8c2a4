"""The reclamation plan: from the soil to be dredged to usable land."""
