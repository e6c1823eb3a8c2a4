"""Translation, units and the glossary."""
