"""What the lesson computes. A function that takes a `Study` first runs as a background job."""
