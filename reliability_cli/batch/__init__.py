"""Running many models: tasks, worker processes and their limits."""
