"""What each kind of answer shows."""
