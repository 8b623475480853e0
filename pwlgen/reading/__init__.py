"""Reading users' files. Every function here returns its result or raises InputError."""
