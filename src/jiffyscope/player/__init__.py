"""Internal. The window of `jiffyscope play`."""
