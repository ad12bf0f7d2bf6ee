"""The attempts that look for cheaper plans once there is one."""
