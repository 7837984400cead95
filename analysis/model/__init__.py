"""What the user describes: plain immutable expressions over components. Nothing is solved here."""
