"""Controls and text, described from the state."""
