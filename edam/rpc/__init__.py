"""Thrift over HTTP: the codec, the connection pool, retries and rate limits."""
