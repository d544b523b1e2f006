"""Stages that share their sites: several futures, or the years of a plan."""
