"""The parts list that the protection and allocation studies share."""
