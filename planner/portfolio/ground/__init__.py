"""The attempts on the SAS+ task."""
