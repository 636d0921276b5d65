"""Internal. The picture processing unit."""
