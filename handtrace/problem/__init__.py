"""Reading a problem from a file or a dict."""
