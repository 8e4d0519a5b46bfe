"""Pictures of results. Each loads when a result's plot() is first called."""
