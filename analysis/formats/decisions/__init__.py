"""The tables that decisions start from: demands, generating units and options."""
