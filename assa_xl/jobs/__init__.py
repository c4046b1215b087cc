"""One function for each verb. It returns results and notes, and never prints."""
