"""What jobs do. These modules import no page, so that a job starts quickly."""
