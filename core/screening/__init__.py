"""Ranking sites from a survey, without an earthquake: risk indices and control buildings."""
