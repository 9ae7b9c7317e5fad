"""The sections of a report. Each function gives its items, or none where the chain does not use that section."""
