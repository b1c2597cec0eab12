"""Cell functions, ribbon, installer and command line. Only `functions` is public."""
