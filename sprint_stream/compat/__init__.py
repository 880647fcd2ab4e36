"""The original SPRINT's two commands, with its flags and files, as shells over the API."""
