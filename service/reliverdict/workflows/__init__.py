"""What has state: studies, runs, growth programs and keys."""
