"""What the readers of fault trees share: gates and events by name go in, models come out."""
