"""Streamlit parts that the pages share. Not a public interface."""
