"""Case data: reading it, storing it and finding it again. Nothing is imported here, to keep start-up quick."""
