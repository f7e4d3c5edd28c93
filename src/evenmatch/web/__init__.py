"""The local page: forms in, the public API, and the report's templates out."""
