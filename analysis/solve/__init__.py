"""One way to ask about a system, and the ways to answer."""
