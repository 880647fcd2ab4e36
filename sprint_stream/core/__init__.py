"""What every stage shares: the method's settings, errors, resources, progress and files."""
