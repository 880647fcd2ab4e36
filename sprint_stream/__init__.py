"""Predict a whole interactome by the SPRINT method."""
