"""The mesh: making and refining it, its topology and quality, selecting and locating in it."""
