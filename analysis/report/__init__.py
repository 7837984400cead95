"""Results for people and for programs: text, JSON, plots and the HTML page."""
