"""The mechanics that the methods share, each concept once."""
