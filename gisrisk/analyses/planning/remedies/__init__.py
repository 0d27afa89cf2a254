"""What would give a proposal a better verdict. Each remedy is found by judging the proposal with it."""
