"""What cells and headers say: numbers, dates, durations, statuses and words."""
