"""Hand out and mark the assignments. See docs/grading.md."""
