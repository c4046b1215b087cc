"""VBA itself: pyOpenVBA's interpreter, confined, and corrected where it departs from VBA."""
