"""The importance of the attributes of a decision table."""
