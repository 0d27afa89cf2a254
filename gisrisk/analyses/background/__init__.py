"""The picture that lies under the maps. No figure depends on it."""
