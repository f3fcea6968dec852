"""Long work, in a process of its own, with progress and Cancel."""
