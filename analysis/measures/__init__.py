"""What can be found out about a system. Each measure returns a typed result."""
