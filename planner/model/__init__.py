"""The words of the domain, as pydantic types."""
