"""The working that opens and closes any truss method, and the cutting of sections."""
