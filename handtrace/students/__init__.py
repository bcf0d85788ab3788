"""Who is in a class, and whose a submission is."""
