"""The speed benchmark: ddelm against finite elements, and against itself."""
